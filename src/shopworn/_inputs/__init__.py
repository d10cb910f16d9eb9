"""What users type, read and checked: names, numbers and the ranges that they may take."""
