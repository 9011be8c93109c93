"""Choosing the methods, seeing what is installed, and asking a method why."""
