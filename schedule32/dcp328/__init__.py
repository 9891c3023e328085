"""DCP328, on charges for private networks: a draft that is not known to be in force."""

DRAFT_NOTICE = "This follows DCP328, a draft change to the DCUSA that is not known to be in force."
