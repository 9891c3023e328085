"""The check that every public Python name of the last release can still be called as it was."""
