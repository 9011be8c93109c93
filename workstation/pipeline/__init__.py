"""From a file to an analysis: the plugins, their configuration, and running them."""
