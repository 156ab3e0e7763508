"""Many cases at once: tables from spreadsheets, and lists and ranges of values."""
