"""Programs that some tests need and a user's machine may lack."""

import os
import shutil
from pathlib import Path

import pytest

# Debian, Red Hat and Homebrew keep PostgreSQL's server programs off the PATH.
_ALSO_LOOK_IN = ("usr/lib/postgresql/*/bin", "usr/pgsql-*/bin", "opt/homebrew/opt/postgresql*/bin")


def require(*names):
    """The path of the first of these that is installed. With none: skip, or fail in CI."""
    elsewhere = [str(path) for glob in _ALSO_LOOK_IN for path in sorted(Path("/").glob(glob))[::-1]]
    search_path = os.pathsep.join([os.environ.get("PATH", ""), *elsewhere])
    for name in names:
        if found := shutil.which(name, path=search_path):
            return found
    reason = f"{names[0]} is not installed"
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)
