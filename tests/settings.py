"""The product's settings, cut off from whatever installation the environment describes.

`TEST_DATABASE=postgresql pytest` runs the suite on a PostgreSQL server that it starts itself.
"""

import atexit
import os
import shutil
import tempfile

for _name in list(os.environ):
    if _name.startswith(("REBAND_", "CELERY_")) or _name in (
        "DATABASE_URL",
        "REDIS_URL",
        "SMTP_URL",
    ):
        del os.environ[_name]

_folder = tempfile.mkdtemp(prefix="reband-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["REBAND_DATA_DIR"] = _folder
os.environ["REBAND_HTTPS"] = "off"

from reband.environment import POSTGRESQL_OPTIONS  # noqa: E402
from reband.settings import *  # noqa: E402, F403
from reband.settings import DATABASES  # noqa: E402

if os.environ.get("TEST_DATABASE", "sqlite") == "sqlite":
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
elif os.environ["TEST_DATABASE"] == "postgresql":
    # The port is filled in by tests/support/databases.py, once the server is up.
    DATABASES["default"] = {
        "ENGINE": "django.db.backends.postgresql",
        "NAME": "postgres",
        "USER": "reband",
        "HOST": "127.0.0.1",
        "PORT": 1,
        "OPTIONS": POSTGRESQL_OPTIONS,
    }
else:
    raise ValueError("TEST_DATABASE must be sqlite or postgresql.")
DATABASES["default"]["CONN_MAX_AGE"] = 0

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}
# Otherwise every test client would index all the static files.
WHITENOISE_AUTOREFRESH = True

# The tests of these guards turn them back on.
TWO_FACTOR_REQUIRED = False
ACCOUNT_RATE_LIMITS = False
API_RATE_PER_MINUTE = 0
