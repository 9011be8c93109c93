"""A perfect reader, who brings a recording into agreement with the experts and signs it."""
