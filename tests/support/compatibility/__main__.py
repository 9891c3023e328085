"""Compare the checkout with the last release: `make compatibility`."""

import os
import sys
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory

import django

from tests.support import release
from tests.support.compatibility.comparison import Comparison
from tests.support.compatibility.source import Source
from tests.support.installation import CHECKOUT

# These took `**keywords` and passed them to a class. Each of its keywords must still be taken,
# less those that the function filled in itself.
_ACTION = "casework.actions.declarations.Action"
PASSED_ON = {
    "casework.actions.declarations.action": (_ACTION, {"name", "effect"}),
    "casework.actions.declarations.opening": (_ACTION, {"name", "effect", "opens"}),
}


def _source_in(folder):
    project = tomllib.loads((folder / "pyproject.toml").read_text(encoding="utf-8"))
    layers = project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    return Source(folder, reversed(layers))


def main():
    with TemporaryDirectory() as folder:
        release.export_source(folder)
        released = _source_in(Path(folder))
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    comparison = Comparison(released, _source_in(CHECKOUT), PASSED_ON)
    if breaks := list(comparison.breaks()):
        heading = f"These would break a program written against {release.VERSION}:"
        sys.exit("\n  ".join([heading, *breaks]))
    print(f"All {comparison.names:,} public names of {release.VERSION} can still be called.")


if __name__ == "__main__":
    main()
