"""Each person's own page and calendar."""
