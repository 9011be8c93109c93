"""The Rhythm tab: every interval of the recording, and the beats that are brushed among them."""
