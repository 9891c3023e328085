"""Keeping less of a file than is read. Every cell is still checked."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Reduction:
    """The `dropped` columns give way to `added` ones, each a name and SQL over the columns.

    That SQL must not rest on a column's default, which a blank cell gets only afterwards.
    """

    dropped: frozenset[str]
    added: Mapping[str, str]

    def of(self, names: list[str]) -> list[str]:
        """What to select from rows with these columns."""
        kept = [f'"{name}"' for name in names if name not in self.dropped]
        return [*kept, *(f'{sql} AS "{name}"' for name, sql in self.added.items())]


WHOLE = Reduction(frozenset(), {})
