"""Invented people, sites and cases, made through the real actions and dated from today."""

MODULES = (
    "banding",
    "charges",
    "committee",
    "disputes",
    "hearings",
    "reclassification",
    "private_networks",
    "statements",
)
"""Each has a `load(demo)`. They run in this order."""
