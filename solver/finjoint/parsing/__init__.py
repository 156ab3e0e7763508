"""One value as people write it: its number, its unit, or the name of a material."""
