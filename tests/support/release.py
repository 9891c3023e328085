"""Keep this release's demo as a fixture: `python -m tests.support.release`."""

import sqlite3
import tarfile
import tomllib
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support.installation import CHECKOUT, Installation

RELEASES = CHECKOUT / "tests/deployment/releases"


def unpack(kept, installation):
    with tarfile.open(kept) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)  # From Python 3.11.4.
        archive.extractall(installation.data)


def _ownerless(member):
    return member.replace(uid=0, gid=0, uname="", gname="", deep=False)


def main():
    version = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]["version"]
    with TemporaryDirectory() as folder:
        demo = Installation(Path(folder))
        demo.run("demo", "--no-serve")
        with closing(sqlite3.connect(demo.data / "reband.sqlite3")) as database:
            database.execute("VACUUM")
        # "x": a release's fixture is never made again.
        with tarfile.open(RELEASES / f"{version}.tar.xz", "x:xz") as kept:
            for name in ("reband.sqlite3", "files", "demo"):
                kept.add(demo.data / name, name, filter=_ownerless)


if __name__ == "__main__":
    main()
