"""Workbooks: a reader for each format, `reading` to find the table in one, and `writing`."""
