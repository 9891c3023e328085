"""With TEST_SHARE_SWEEPS set, the two databases' suites each take half of a long sweep."""

import os

from django.db import connection


def our_share(items):
    """PostgreSQL takes the first, third and so on, and SQLite the others."""
    if not os.environ.get("TEST_SHARE_SWEEPS"):
        return list(items)
    return list(items)[connection.vendor != "postgresql" :: 2]
