"""Exercise tests: protocols, the stage table, and the indices."""
