"""From a path to a Recording: the reader, the leads, their scales, and the import."""
