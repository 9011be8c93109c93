"""Scripts that fit the weights in `resources/models` again, from the databases in `ECG_DATA`."""
