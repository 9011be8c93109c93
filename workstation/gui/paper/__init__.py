"""ECG paper: its geometry, what is drawn on it, and the widget that scrolls it."""
