"""Words and tables for what a notebook's open cells computed.

Each passage is handed those results, so that an edit to an open cell shows in the prose, and each
is true for whatever item it is given. Printed, recomputed and exact values are never merged.
"""
