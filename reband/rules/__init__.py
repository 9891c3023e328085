"""The public page that says how Reband applies the rules."""
