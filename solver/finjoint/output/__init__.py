"""Text, pictures and files, made from a result's figures and its temperature field."""
