"""One part of the benchmark, on the database that the environment names."""

import logging
import sys

import django
from django.conf import settings
from django.db import connection

part, *arguments = sys.argv[1:]
settings.TWO_FACTOR_REQUIRED = False
settings.API_RATE_PER_MINUTE = 0
settings.EMAIL_BACKEND = "django.core.mail.backends.dummy.EmailBackend"
# The two databases take turns in one process, and must not share what is kept.
settings.CACHES["default"]["KEY_FUNCTION"] = lambda key, *_: (
    f"{connection.settings_dict['NAME']}:{key}"
)
if part == "action":
    settings.INSTALLED_APPS += ["viewflow", "viewflow.workflow", "benchmarks.peers.flow"]
django.setup()
# Each person is refused the pages that are not theirs.
logging.getLogger("django.request").setLevel(logging.ERROR)

if part == "action":
    from benchmarks.caseload import action

    action.report()
else:
    from benchmarks.caseload import filling, timing

    parts = {
        "originals": filling.load_originals,
        "fill": lambda total: filling.fill(int(total)),
        "pages": timing.report_pages,
        "sweep": timing.report_sweep,
    }
    parts[part](*arguments)
