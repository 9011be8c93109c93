"""The built-in methods. Of the core they use the public API alone, as any other plugin does."""
