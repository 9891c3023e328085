"""Writing each MPAN's allocation to a file."""

from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from banding.bulk.sites import Sites
from casework.tables import Sheet, write_xlsx
from casework.tables.fast import literal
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
                rows = _rows("regexp_replace(figure::VARCHAR, '\\.?0*$', '')")
                sites.engine.run(f"COPY ({rows}) TO {literal(unfinished)} (FORMAT csv)", _STAGE)
            unfinished.replace(path)
    except (OSError, duckdb.IOException) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot write {path}: {reason}.") from None


def _rows(value: str) -> str:
    return f"""SELECT mpan, "group", {value} AS value, basis, band, months
        FROM allocations ORDER BY place"""
