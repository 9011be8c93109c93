"""Plain typed data. No I/O and no Qt."""
