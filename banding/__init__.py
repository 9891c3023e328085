"""Paragraphs 1 to 4: the site register, boundaries, allocation and Supplier lists."""
