"""Sizing every item of a table.

A table becomes checked `items`, and the items a plan (`planning`).
"""
