"""What the case scripts share."""
