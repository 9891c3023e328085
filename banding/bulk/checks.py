"""What can be wrong between the rows of a file, where each row is readable by itself.

Each query gives a place, a column, a message, and the place of the other row that it names.
"""

from collections.abc import Iterator

from banding.bulk.figures import FINAL_DEMAND, NON_FINAL_DEMAND, ON_CONSUMPTION, is_
from casework.tables.fast import Engine, literal
from schedule32.allocation import Settlement

_NO_CAPACITY = "The site has no usable figure. Give its Maximum Import Capacity or an estimate."
_NO_CONSUMPTION = (
    "The site has no usable figure. Give its annual consumption, its EAC or an estimate."
)
_TOO_LARGE = "The site's figures add up to a number too large to be right."
_ONE_CAPACITY = "A Single Site has one capacity, and {row} gives this site another"


def duplicates(engine: Engine) -> Iterator[str]:
    # Sorting is quicker than hashing when nearly every value differs.
    if engine.value(
        """CREATE TABLE repeated AS
        SELECT mpan FROM site_rows QUALIFY mpan = lag(mpan) OVER (ORDER BY mpan)""",
        "Looking for duplicates",
    ):
        yield """SELECT place, 'mpan', 'This is a duplicate of {row}.',
            min(place) OVER (PARTITION BY mpan) AS other
            FROM site_rows SEMI JOIN repeated USING (mpan) QUALIFY place > other"""


def gaps_and_conflicts(*, several: bool, history: bool) -> Iterator[str]:
    yield f"""SELECT place, 'group', 'This needs a value.', NULL FROM site_rows
        WHERE "group" ISNULL AND NOT faulty AND ({FINAL_DEMAND} OR {NON_FINAL_DEMAND})"""
    yield _without_a_figure()
    if several:
        yield from _within_single_sites(history=history)


def between_months(engine: Engine) -> Iterator[str]:
    if engine.value("SELECT bool_or(repeats) FROM histories"):
        yield """SELECT place, 'month', 'This MPAN already has this month, on {row}.', min(other)
            FROM (
                SELECT place, min(place) OVER (PARTITION BY meter, month, measure) AS other
                FROM (
                    FROM months SEMI JOIN (FROM histories WHERE repeats) USING (meter)
                ) UNPIVOT (figure FOR measure IN (mic, kwh)) WHERE meter NOTNULL
            ) WHERE place > other GROUP BY place"""


def _without_a_figure() -> str:
    """A row that is already at fault may well hold the figure, so it is not reported twice."""
    column = f"""CASE WHEN NOT {ON_CONSUMPTION} THEN 'mic_kva'
        WHEN {is_("settlement", Settlement.HALF_HOURLY)} THEN 'annual_kwh' ELSE 'eac_kwh' END"""
    message = f"""CASE WHEN basis NOTNULL THEN {literal(_TOO_LARGE)}
        WHEN {ON_CONSUMPTION} THEN {literal(_NO_CONSUMPTION)} ELSE {literal(_NO_CAPACITY)} END"""
    return f"""SELECT place, {column}, {message}, NULL FROM figures
        WHERE CASE WHEN figure NOTNULL AND NOT is_shared THEN false
            WHEN basis ISNULL THEN own_basis ISNULL ELSE figure ISNULL END
        AND {FINAL_DEMAND} AND "group" NOTNULL AND NOT faulty AND NOT faulty_history"""


def _within_single_sites(*, history: bool) -> Iterator[str]:
    capacity = f"{FINAL_DEMAND} AND NOT {ON_CONSUMPTION}"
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
        ("estimate", f"figures WHERE {capacity} AND months = 0", f"{_ONE_CAPACITY}."),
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
