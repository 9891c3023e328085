"""How large a file may be."""

from dataclasses import dataclass

MEGABYTE = 1024 * 1024


@dataclass(frozen=True)
class Limits:
    """The defaults suit a table that is held in memory."""

    file_bytes: int = 25 * MEGABYTE
    unpacked_bytes: int = 100 * MEGABYTE
    sheet_cells: int = 5_000_000
    rows: int = 200_000


def megabytes(size: int) -> str:
    return f"{size / MEGABYTE:,.1f} MB".replace(".0 ", " ")
