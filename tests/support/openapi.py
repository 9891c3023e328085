"""Write docs/openapi.json again, unless that would break a program written against it."""

import argparse
import hashlib
import json
import os
import sys
from pathlib import Path

import django

from tests.support.breaking_changes import breaking_changes

COMMITTED = Path(__file__).parents[2] / "docs" / "openapi.json"
# Only `update` writes this, so a file made in any other way, and never compared, stands out.
_SEAL = "x-checked-sha256"


def generate():
    from drf_spectacular.drainage import GENERATOR_STATS
    from drf_spectacular.generators import SchemaGenerator
    from drf_spectacular.renderers import OpenApiJsonRenderer
    from drf_spectacular.validation import validate_schema

    GENERATOR_STATS.reset()
    schema = SchemaGenerator().get_schema(request=None, public=True)
    if GENERATOR_STATS:
        raise ValueError("The schema has warnings, which are on standard error.")
    validate_schema(schema)
    return json.loads(OpenApiJsonRenderer().render(schema))


def read(path=COMMITTED):
    schema = json.loads(path.read_text(encoding="utf-8"))
    if schema.pop(_SEAL, None) != _digest(schema):
        raise ValueError(f"`make openapi` did not write {path.name}. Restore it, then run that.")
    return schema


def write(schema, path):
    sealed = json.dumps({**schema, _SEAL: _digest(schema)}, indent=1, ensure_ascii=False)
    path.write_text(f"{sealed}\n", encoding="utf-8")


def update(schema, path, *, allow_breaking=False):
    """Gives the breaking changes that were allowed."""
    broken = breaking_changes(read(path), schema)
    if broken and not allow_breaking:
        raise ValueError(
            "\n  ".join(["Nothing was written, as this would break clients:", *broken])
        )
    write(schema, path)
    return broken


def _digest(schema):
    return hashlib.sha256(json.dumps(schema, sort_keys=True).encode()).hexdigest()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--allow-breaking", action="store_true", help="for what was never released")
    options = parser.parse_args()
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    try:
        for change in update(generate(), COMMITTED, allow_breaking=options.allow_breaking):
            print(f"Breaking: {change}")
    except (ValueError, FileNotFoundError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
