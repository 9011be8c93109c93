"""From a Recording to what the methods find in it: the stages, their methods, and running them."""
