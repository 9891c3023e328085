"""What can be wrong between the rows of a file, where each row is readable by itself.

Each query gives a place, a column, a message, and the place of the other row that it names.
"""

from collections.abc import Iterator

from banding.bulk.figures import FINAL_DEMAND, IMPORTS, ON_CONSUMPTION, TAKES_PART, is_
from casework.tables.fast import Engine, literal
from schedule32.allocation import Basis, Settlement

_NO_CAPACITY = "The site has no usable figure. Give its Maximum Import Capacity or an estimate."
_NO_CONSUMPTION = (
    "The site has no usable figure. Give its annual consumption, its EAC or an estimate."
)
_NO_IMPORT = (
    "A site is banded on its import, and this one has no import MPAN. Give this row and the "
    "site's import MPAN the same value in the site column."
)
_TOO_LARGE = "The site's figures add up to a number too large to be right."
_ONE_CAPACITY = "A Single Site has one capacity, and {row} gives this site another"
_REMAINDER = f"(mpan % {2**31 - 1})::INT"


def duplicates(engine: Engine) -> Iterator[str]:
    # Sorting four-byte remainders is quicker than sorting or hashing MPANs, and few share one.
    # DISTINCT frees DuckDB from keeping their order, so that every core compares them.
    if engine.value(
        f"""CREATE TABLE suspects AS SELECT DISTINCT remainder
        FROM (SELECT {_REMAINDER} AS remainder FROM site_rows)
        QUALIFY remainder = lag(remainder) OVER (ORDER BY remainder)""",
        "Looking for duplicates",
    ):
        yield f"""SELECT place, 'mpan', 'This is a duplicate of {{row}}.',
            min(place) OVER (PARTITION BY mpan) AS other
            FROM site_rows SEMI JOIN suspects ON {_REMAINDER} = remainder QUALIFY place > other"""


def gaps_and_conflicts(*, several: bool, history: bool, reduced: bool = False) -> Iterator[str]:
    yield f"""SELECT place, 'group', 'This needs a value.', NULL FROM site_rows
        WHERE "group" ISNULL AND NOT faulty AND {TAKES_PART}"""
    yield _without_a_figure(reduced=reduced)
    if several:
        yield from _within_single_sites(history=history)


def export_alone() -> str:
    return f"""SELECT place, 'direction', {literal(_NO_IMPORT)}, NULL FROM meters
        WHERE NOT ({IMPORTS}) AND {FINAL_DEMAND} AND NOT faulty
        AND lead NOT IN (SELECT lead FROM meters WHERE is_shared AND {IMPORTS})"""


def between_months(engine: Engine) -> Iterator[str]:
    if engine.value("SELECT bool_or(repeats) FROM histories"):
        yield """SELECT place, 'month', 'This MPAN already has this month, on {row}.', min(other)
            FROM (
                SELECT place, min(place) OVER (PARTITION BY meter, month, measure) AS other
                FROM (
                    FROM months SEMI JOIN (FROM histories WHERE repeats) USING (meter)
                ) UNPIVOT (figure FOR measure IN (mic, kwh)) WHERE meter NOTNULL
            ) WHERE place > other GROUP BY place"""


def _without_a_figure(*, reduced: bool) -> str:
    """A row that is already at fault may well hold the figure, so it is not reported twice."""
    column = f"""CASE WHEN NOT {ON_CONSUMPTION} THEN 'mic_kva'
        WHEN {is_("settlement", Settlement.HALF_HOURLY)} THEN 'annual_kwh' ELSE 'eac_kwh' END"""
    message = f"if({ON_CONSUMPTION}, {literal(_NO_CONSUMPTION)}, {literal(_NO_CAPACITY)})"
    if reduced:
        lacking = "site_rows WHERE NOT has_a_figure"
    else:
        message = f"if(basis NOTNULL, {literal(_TOO_LARGE)}, {message})"
        lacking = """figures WHERE CASE WHEN figure NOTNULL AND NOT is_shared THEN false
            WHEN basis ISNULL THEN own_basis ISNULL ELSE figure ISNULL END AND NOT faulty_history"""
    return f"""SELECT place, {column}, {message}, NULL FROM {lacking}
        AND {FINAL_DEMAND} AND {IMPORTS} AND "group" NOTNULL AND NOT faulty"""


def _within_single_sites(*, history: bool) -> Iterator[str]:
    capacity = f"{FINAL_DEMAND} AND {IMPORTS} AND NOT {ON_CONSUMPTION}"
    estimated = f"basis = '{Basis.ESTIMATED_CAPACITY}'"
    for column, rows, message in (
        (
            "group",
            "meters WHERE true",
            "A Single Site is in one group, and {row} gives this site another.",
        ),
        (
            "class",
            "meters WHERE true",
            "A Single Site has one class, and {row} gives this site another.",
        ),
        ("mic_kva", f"meters WHERE {capacity}", f"{_ONE_CAPACITY}."),
        ("estimate", f"figures WHERE {capacity} AND {estimated}", f"{_ONE_CAPACITY}."),
    ):
        yield _disagreement(column, f'"{column}"', f"{rows} AND is_shared", "lead", message)
    if history:
        rows = (
            f"shared_months WHERE lead IN (SELECT lead FROM meters WHERE is_shared AND {capacity})"
        )
        yield _disagreement(
            "mic_kva", "mic", rows, "lead, month", f"{_ONE_CAPACITY} for the month."
        )


def _disagreement(column: str, value: str, rows: str, within: str, message: str) -> str:
    return f"""SELECT place, '{column}', {literal(message)}, min(place) OVER site
        FROM {rows} AND {value} NOTNULL WINDOW site AS (PARTITION BY {within})
        QUALIFY {value} <> arg_min({value}, place) OVER site"""
