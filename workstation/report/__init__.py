"""The printed report. `document.write_report` is the way in."""
