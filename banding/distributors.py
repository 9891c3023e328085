"""The distributors of Elexon's Market Domain Data (version 377), by an MPAN's first digits."""

import csv
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from schedule32.terms import GspGroup


@dataclass(frozen=True)
class PublishedDistributor:
    code: str
    name: str
    # An IDNO has networks in every area, and so no home.
    home_gsp_group: GspGroup | None


@cache
def published_distributors() -> dict[str, PublishedDistributor]:
    text = files("banding").joinpath("data/distributors.csv").read_text(encoding="utf-8")
    return {
        row["id"]: PublishedDistributor(
            code=row["id"],
            name=row["name"],
            home_gsp_group=GspGroup(row["home_gsp_group"]) if row["home_gsp_group"] else None,
        )
        for row in csv.DictReader(text.splitlines())
    }
