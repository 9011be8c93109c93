"""Tables of samples in text files: CSV, and whatever spreadsheets, watches and loggers write.

The start of the file shows its layout (`table`) and what its columns mean (`headings`,
`columns`). One pass over its `rows` then finds their rate and the gaps (`timeline`).
"""
