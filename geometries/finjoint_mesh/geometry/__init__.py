"""From a tube's dimensions to its section, and what is measured on that."""
