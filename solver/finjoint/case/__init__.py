"""From what people type to a checked Case, and from that to the Model that is solved."""
