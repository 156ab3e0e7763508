"""Read single values as people write them: numbers, units, trade sizes and names of materials."""
