"""Text, pictures and files, made from a Result alone."""
