"""Sizing every item of a spreadsheet.

A file becomes a `table` of text (`source`), the table checked `items`, and the items a plan
(`planning`), which `output` writes beside the user's own columns.
"""
