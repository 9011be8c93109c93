"""What the window and the report both show, worked out once. It loads no Qt or matplotlib."""
