"""Long work, done outside any request. A job may be killed at any point, and run again."""
