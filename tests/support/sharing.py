"""With TEST_SHARE_SWEEPS set, the two databases' suites each take half of a sweep over routes."""

import os

from django.db import connection


def is_ours(number):
    if not os.environ.get("TEST_SHARE_SWEEPS"):
        return True
    return number % 2 == (connection.vendor == "postgresql")
