"""Questions that take many solves. Each sees only Case -> Result."""
