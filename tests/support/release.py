"""The last release: its source, from git, and its demo, which is kept as a fixture.

To keep a new release's demo, set `VERSION` and `COMMIT` and run `python -m tests.support.release`.
"""

import io
import sqlite3
import subprocess
import tarfile
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support.installation import CHECKOUT, Installation

VERSION = "0.1.0"
COMMIT = "533eff5fc55ac32f86e9163aa9b06d5942a9df72"

RELEASES = CHECKOUT / "tests/deployment/releases"
LATEST = RELEASES / f"{VERSION}-{COMMIT[:7]}.tar.xz"


def export_source(folder, commit=COMMIT):
    """Write the files of the release's commit into `folder`, or end the program."""
    exported = subprocess.run(["git", "archive", commit], cwd=CHECKOUT, capture_output=True)
    if exported.returncode:
        raise SystemExit(
            f"Release {VERSION} is commit {commit}, which git cannot find here "
            f"({exported.stderr.decode().strip()}). In a shallow clone, run "
            "`git fetch --unshallow`."
        )
    with tarfile.open(fileobj=io.BytesIO(exported.stdout)) as archive:
        _extract(archive, folder)


def unpack(kept, installation):
    with tarfile.open(kept) as archive:
        _extract(archive, installation.data)


def _extract(archive, folder):
    archive.extraction_filter = getattr(tarfile, "data_filter", None)  # From Python 3.11.4.
    archive.extractall(folder)


def _ownerless(member):
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    return member


def main():
    with TemporaryDirectory() as source, TemporaryDirectory() as folder:
        export_source(source)
        demo = Installation(Path(folder), PYTHONPATH=source)
        demo.run("demo", "--no-serve")
        with closing(sqlite3.connect(demo.data / "reband.sqlite3")) as database:
            database.execute("VACUUM")
        # "x": a release's fixture is never made again.
        with tarfile.open(LATEST, "x:xz") as kept:
            for name in ("reband.sqlite3", "files", "demo"):
                kept.add(demo.data / name, name, filter=_ownerless)


if __name__ == "__main__":
    main()
