"""The Templates tab: beats grouped by shape, to be corrected a group at a time."""
