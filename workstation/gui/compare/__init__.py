"""The Compare tab: several pipelines on one time axis, their disagreements and their scores."""
