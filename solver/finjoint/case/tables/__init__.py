"""Many cases at once: spreadsheets, lists and ranges."""
