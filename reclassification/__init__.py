"""Paragraphs 1.10, 5, 5A and 6: certificates and applications."""
