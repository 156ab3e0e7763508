"""From what people type and save to checked values in SI."""
