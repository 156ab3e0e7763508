"""Files and processes. Nothing here knows of tubes."""
