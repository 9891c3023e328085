import os
import tempfile

os.environ["REBAND_DATA_DIR"] = tempfile.mkdtemp(prefix="reband-tests-")
os.environ["REBAND_SECRET_KEY"] = "only-for-tests-" * 4

from reband.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
