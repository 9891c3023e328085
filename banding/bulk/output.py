"""Writing each MPAN's allocation to a file."""

from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from banding.bulk.sites import Sites
from casework.tables import Sheet, write_xlsx
from casework.tables.fast import literal, meter_text
from casework.tables.fast.sql import PLACES
from schedule32.errors import InputError

HEADER = ("mpan", "group", "value", "basis", "band", "months")
_STAGE = "Writing the allocations"


def write_allocations(sites: Sites, path: Path) -> None:
    """XLSX if the name ends so, and otherwise CSV. The file appears whole or not at all."""
    try:
        with TemporaryDirectory(dir=path.parent, prefix=".reband-") as folder:
            unfinished = Path(folder, "allocations").resolve()
            if path.suffix.lower() == ".xlsx":
                write_xlsx(
                    unfinished, Sheet("Allocations", HEADER, sites.engine.stream(_rows("figure")))
                )
            else:
                # No cell holds a user's text, so none can be a formula.
                rows = _rows(_shortest("figure"))
                sites.engine.run(f"COPY ({rows}) TO {literal(unfinished)} (FORMAT csv)", _STAGE)
            unfinished.replace(path)
    except (OSError, duckdb.IOException) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot write {path}: {reason}.") from None


def _rows(value: str) -> str:
    """Numbers sort more quickly than text, so the MPAN is spelt out afterwards."""
    return f"""SELECT {meter_text("meter")} AS mpan, "group", {value} AS value, basis, band, months
        FROM (FROM allocations ORDER BY place)"""


def _shortest(figure: str) -> str:
    """A figure's digits, with no zeros at the end of its fraction."""
    ladder = (
        f"WHEN {figure} % {10**-n:.{n}f} = 0 THEN {figure}::DECIMAL(18, {n})::VARCHAR"
        for n in range(PLACES)
    )
    return f"CASE {' '.join(ladder)} ELSE {figure}::VARCHAR END"
