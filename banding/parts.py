"""The parts of a band review, and of a distributor's return, that have an audience of their own."""

WORKING = "working"
"""Who has sent what, and boundaries that are not yet published."""
LISTS = "lists"
"""The lists that go to every Supplier."""
REALLOCATION = "reallocation"
"""Monthly histories, which the Banding Agent has no need of."""
