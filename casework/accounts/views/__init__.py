"""A person's own account, their colleagues, and their agents."""
