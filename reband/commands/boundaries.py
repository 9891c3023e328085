"""Work out each group's band boundaries from files of sites (paragraphs 2 and 3)."""

import sys
from argparse import ArgumentParser, Namespace

from reband.commands import add_json_flag, quick_imports, report
from reband.commands._progress import progress_bar
from schedule32.errors import InputError
from schedule32.percentiles import PERCENTILES, Method

_MEMORY_MB = 400


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("sites", nargs="+", metavar="SITES", help="CSV, TSV or XLSX: a row an MPAN")
    parser.add_argument("--method", default=Method.LINEAR, help=" or ".join(Method))
    add_json_flag(parser)


def run(options: Namespace) -> None:
    with quick_imports():
        from banding.bulk import open_sites  # Spares `reband --help` the import of DuckDB.

    method = Method.parse(options.method)
    with (
        progress_bar() as progress,
        open_sites(
            options.sites, progress=progress, memory_mb=_MEMORY_MB, for_boundaries=True
        ) as sites,
    ):
        found, summary = sites.boundaries(method), sites.summary()
    notes = [*summary.exclusions(), *summary.notes]
    if summary.without_snapshot:
        notes.append(
            "Sites not counted because they have no current MIC, half-hourly annual consumption "
            f"or EAC (paragraph 3.1): {summary.without_snapshot:,}."
        )
    if not found:
        raise InputError(" ".join(["There is no site from which to set boundaries.", *notes]))
    lines = [f"{'Group':<10}{'Sites':>12}" + "".join(f"{f'{p}th':>10}" for p in PERCENTILES)]
    for group, result in found.items():
        limits = "".join(f" {limit:>9,}" for limit in result.boundaries.limits)
        lines.append(f"{group:<10}{result.sites:>12,}{limits}  {group.unit}")
    lines += ["", f"Percentiles by {method.label.lower()}, rounded up (paragraphs 2.2 and 2.3)."]
    report(
        options,
        data={
            group: {"sites": result.sites, "boundaries": result.boundaries.limits}
            for group, result in found.items()
        },
        text="\n".join([*lines, *notes]),
    )
    if options.json and notes:
        print("\n".join(notes), file=sys.stderr)
