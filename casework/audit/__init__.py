"""The append-only, hash-chained trail of each case."""
