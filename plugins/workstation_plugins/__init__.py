"""The built-in methods. They use the public API alone, as anyone else's plugin does."""
