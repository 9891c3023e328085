"""What every kind of case shares. Knows nothing of sites."""
