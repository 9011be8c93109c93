"""Two to four pipelines on one recording: where they disagree, and which of them is right."""
