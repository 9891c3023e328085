"""Allocate each site in some files to its band (paragraph 4)."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from banding.published import published_boundaries
from reband.commands import add_json_flag, quick_imports, report
from reband.commands._progress import progress_bar
from reband.commands._typed import add_period_option, naming
from schedule32.errors import InputError
from schedule32.terms import Band
from schedule32.typed import parse_month


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("sites", nargs="+", metavar="SITES", help="CSV, TSV or XLSX: a row an MPAN")
    parser.add_argument(
        "--history",
        action="append",
        default=[],
        metavar="FILE",
        help="a row for each MPAN and month; may be given more than once",
    )
    add_period_option(parser)
    parser.add_argument(
        "--as-of", required=True, metavar="MONTH", help="the last of the 24 months, as 2024-01"
    )
    parser.add_argument("--out", required=True, type=Path, metavar="FILE", help="CSV, or .xlsx")
    add_json_flag(parser)


def run(options: Namespace) -> None:
    with quick_imports():
        from banding.bulk import open_sites  # Spares `reband --help` the import of DuckDB.
        from banding.bulk.output import write_allocations

    boundaries = published_boundaries(options.period)
    with naming("--as-of", options.as_of):
        as_of = parse_month(options.as_of)
    if any(options.out.resolve() == Path(p).resolve() for p in options.sites + options.history):
        raise InputError(f"--out would overwrite {options.out}, which is one of the files to read.")
    with (
        progress_bar() as progress,
        open_sites(options.sites, history=options.history, as_of=as_of, progress=progress) as sites,
    ):
        sites.allocate(boundaries)
        write_allocations(sites, options.out)
        counts, summary = sites.sites_by_band(), sites.summary()
    notes = [*summary.exclusions(), *summary.notes]
    lines = [f"{'Sites':<10}" + "".join(f"{band.label:>13}" for band in Band)]
    for group, bands in counts.items():
        lines.append(f"{group:<10}" + "".join(f"{bands[band]:>13,}" for band in Band))
    report(
        options,
        data={"out": options.out, "sites": counts, "excluded": summary.excluded, "notes": notes},
        text="\n".join([*lines, "", *notes, f"Each MPAN's band is in {options.out}."]),
    )
