"""Deadlines, and the sweep that acts on them."""
