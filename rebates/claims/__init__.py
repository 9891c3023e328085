"""Where `claims` was in 0.1.0. Nothing in Reband imports these."""
