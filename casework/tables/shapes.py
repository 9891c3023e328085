"""Rows of a text file whose cells are not where the header says."""

import re
from itertools import islice

from casework.tables.delimited import Unreadable
from casework.tables.layouts import Layout
from casework.tables.numbers import Number

_SAMPLE_ROWS = 100
_SPLIT_NUMBER = re.compile(r"[0-9]+,[0-9.]+")


class Shape:
    """An unquoted `1,200` pushes its row along by a cell. If the last cell is blank, only the
    row's length shows it, and some programs end every row with a spare comma.
    """

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._numbers = [
            place
            for column in layout.columns
            if isinstance(column.kind, Number) and layout.delimiter == ","
            for place in layout.places.get(column.name, [])
        ]
        sample = islice(layout.rows(), _SAMPLE_ROWS) if self._numbers else ()
        whole = [len(cells) for _, cells in sample if any(cells) and not self._split_number(cells)]
        self._usual_length = max([len(layout.header), *whole])

    def fault(self, cells: list[str]) -> tuple[str, str] | None:
        """The value at fault and a message, if the row is misshapen."""
        layout = self._layout
        if isinstance(cells, Unreadable):
            return "", "A quotation mark on this row has no partner, so the row cannot be read."
        if len(cells) <= layout.width or not layout.delimiter:
            return None
        split = self._split_number(cells) if len(cells) > self._usual_length else ""
        if value := split or next((c.strip() for c in cells[layout.width :] if c.strip()), ""):
            return value, (
                "This row has more cells than the header. Put quotation marks round any value "
                f"that holds a '{layout.delimiter}'."
            )
        return None

    def _split_number(self, cells: list[str]) -> str:
        pairs = (",".join(cells[place : place + 2]).strip() for place in self._numbers)
        return next(filter(_SPLIT_NUMBER.fullmatch, pairs), "")
