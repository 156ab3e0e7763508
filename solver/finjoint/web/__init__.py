"""The page of `finjoint serve`. It only parses and shows."""
