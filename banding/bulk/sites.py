"""What paragraphs 2 to 4 make of files of sites."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import accumulate

from banding.bulk import figures
from banding.bulk.columns import DETAILS
from banding.bulk.figures import FINAL_DEMAND, is_
from casework.tables.columns import match_header
from casework.tables.fast import Engine, Report, literal
from casework.tables.layouts import Layout
from casework.tables.problems import excerpt
from schedule32.allocation import window
from schedule32.bands import Boundaries, Figure
from schedule32.errors import InputError
from schedule32.percentiles import Determination, Method, determine_from_ranks, ranks_needed
from schedule32.terms import Band, Classification, Group
from schedule32.working import in_a_sentence

# Figures are counted in cells that widen as they rise, so that only a few need to be sorted.
_CELL = "sqrt(snapshot::DOUBLE)::INT"
_EXCLUDED = {
    Classification.NON_FINAL_DEMAND: "Non-Final Demand Sites, which have no band (paragraph 1.3)",
    Classification.DOMESTIC: "Domestic Premises left out (paragraph 1.4)",
    Classification.UNMETERED: "Unmetered Supplies left out (paragraph 1.2)",
}


@dataclass(frozen=True)
class Summary:
    """A Single Site counts once.

    `sites` are the Final Demand Sites. `without_snapshot` of them do not count toward boundaries.
    `notes` say which columns, figures and rows of history went unused.
    """

    meters: int
    sites: dict[Group, int]
    excluded: dict[Classification, int]
    without_snapshot: int
    notes: list[str]

    def exclusions(self) -> list[str]:
        return [f"{_EXCLUDED[kind]}: {count:,}." for kind, count in self.excluded.items()]


class Sites:
    """`db` has the view `meters`, a row for each MPAN, and after `allocate` has `allocations`.

    `place` orders the rows as in the files, and `lead` is the place of a site's first MPAN.
    """

    def __init__(
        self,
        engine: Engine,
        report: Report,
        as_of: date | None,
        layouts: list[Layout],
        *,
        for_boundaries: bool = False,
    ) -> None:
        self.engine, self.db = engine, engine.db
        self._report, self._as_of, self._layouts = report, as_of, layouts
        self._for_boundaries = for_boundaries

    def flag(self, condition: str, column: str, message: str) -> None:
        """Add a problem for each row of `meters` that meets an SQL condition."""
        self.flag_naming(f"SELECT place, '' FROM meters WHERE {condition}", column, message)

    def flag_naming(self, query: str, column: str, message: str) -> None:
        """Add a problem for each place that a query gives, with its text in place of `{}`."""
        self._report.add(
            f"""SELECT place, {literal(column)}, replace({literal(message)}, '{{}}', named), NULL
            FROM ({query}) found(place, named)"""
        )

    def raise_problems(self) -> None:
        """Raise one TableError for everything that is wrong with the files."""
        self._report.raise_problems()

    def all_have_a_snapshot(self) -> bool:
        """If so, no row lacks a group or a figure, which spares a pass over the rows."""
        return all(group and cell is not None for _, group, cell, _ in self._census)

    def summary(self) -> Summary:
        sites: Counter[Group] = Counter()
        excluded: Counter[Classification] = Counter()
        without_snapshot = 0
        for classification, group, cell, count in self._census:
            if classification != Classification.FINAL_DEMAND:
                excluded[Classification(classification)] += count
            else:
                sites[Group(group)] += count
                without_snapshot += count if cell is None else 0
        return Summary(
            meters=self.engine.value("SELECT count(*) FROM site_rows"),
            sites={group: sites[group] for group in Group if group in sites},
            excluded={kind: excluded[kind] for kind in Classification if kind in excluded},
            without_snapshot=without_snapshot,
            notes=[*self._unused_columns(), *self._unused_exports(), *self._unused_history()],
        )

    def boundaries(self, method: Method = Method.LINEAR) -> dict[Group, Determination]:
        """The boundaries of each group that has a site with a snapshot figure (2.2, 2.3)."""
        counts: dict[Group, dict[int, int]] = {}
        for classification, group, cell, count in self._census:
            if classification == Classification.FINAL_DEMAND and cell is not None:
                counts.setdefault(Group(group), {})[cell] = count
        if not counts:
            return {}
        found = self._figures_at(
            {group: _cells_of_ranks(counts[group], method) for group in counts}
        )
        return {
            group: determine_from_ranks(
                found[group], sites=sum(counts[group].values()), group=group, method=method
            )
            for group in Group
            if group in counts
        }

    def distribution(self, group: Group, edges: Sequence[Figure]) -> list[int]:
        """How many snapshot figures are up to each rising edge in turn, and above the last."""
        ladder = "".join(f"WHEN snapshot <= {edge} THEN {n} " for n, edge in enumerate(edges))
        counts = dict(
            self.engine.run(
                f"""SELECT CASE WHEN false THEN 0 {ladder} ELSE {len(edges)} END, count(*)
                FROM site_figures WHERE {FINAL_DEMAND} AND snapshot NOTNULL
                AND {is_('"group"', group)} GROUP BY ALL"""
            )
        )
        return [counts.get(n, 0) for n in range(len(edges) + 1)]

    def allocate(self, boundaries: Mapping[Group, Boundaries]) -> None:
        """Make `allocations`: `meters` with `figure`, `basis`, `months` and `band` (4.1 to 4.3)."""
        if self._for_boundaries:
            raise TypeError("Sites that were opened with `for_boundaries` cannot be allocated.")
        if len(boundaries) < len(Group):
            for group in self.summary().sites.keys() - boundaries.keys():
                raise InputError(f"There are no boundaries for {group}, and some sites are in it.")
        figures.define_allocations(self.engine, boundaries)

    def sites_by_band(self) -> dict[Group, dict[Band, int]]:
        """How many sites `allocate` has put in each band, for each group that has any."""
        rows = self.engine.run(
            """SELECT "group", band, count(*) FROM allocations
            WHERE NOT is_shared OR place = lead GROUP BY ALL ORDER BY ALL"""
        )
        counts: dict[Group, dict[Band, int]] = {}
        for group, band, count in rows:
            counts.setdefault(Group(group), dict.fromkeys(Band, 0))[Band(band)] = count
        return counts

    @cached_property
    def _census(self) -> list[tuple[str, str, int | None, int]]:
        return self.engine.run(
            f"""SELECT class, "group", {_CELL}, count(*) FROM site_figures GROUP BY ALL""",
            "Counting the sites",
        )

    def _figures_at(
        self, ranks: dict[Group, dict[int, tuple[int, int]]]
    ) -> dict[Group, dict[int, Decimal]]:
        """The snapshot figure at each rank, given its cell and its rank within the cell."""
        wanted = ", ".join(
            f"({list(Group).index(group) + cell * len(Group)}, {within}, '{group}', {rank})"
            for group, located in ranks.items()
            for rank, (cell, within) in located.items()
        )
        found: dict[Group, dict[int, Decimal]] = {group: {} for group in ranks}
        for group, rank, figure in self.engine.run(
            f"""WITH wanted (cell, within, name, rank) AS (VALUES {wanted}), counted AS (
                SELECT cell, snapshot, count(*) AS sites FROM (
                    SELECT enum_code("group") + {_CELL} * {len(Group)} AS cell, snapshot
                    FROM site_figures WHERE {FINAL_DEMAND}
                ) SEMI JOIN wanted USING (cell) GROUP BY ALL
            )
            SELECT name, rank, min(snapshot) FROM (
                SELECT *, sum(sites) OVER (PARTITION BY cell ORDER BY snapshot) AS reached
                FROM counted
            ) JOIN wanted USING (cell) WHERE reached > within GROUP BY ALL""",
            "Finding the percentiles",
        ):
            found[Group(group)][rank] = figure
        return found

    def _unused_columns(self) -> Iterator[str]:
        """A misspelt optional column would otherwise go unnoticed."""
        for layout in self._layouts:
            if unknown := [
                f"'{excerpt(h)}'" for h in layout.ignored if not match_header([h], DETAILS)
            ]:
                name = layout.name or "the file"
                yield f"Columns of {name} not used: {in_a_sentence(unknown[:30])}."

    def _unused_exports(self) -> Iterator[str]:
        exports = f"SELECT count(*) FROM site_rows WHERE NOT ({figures.IMPORTS}) AND {FINAL_DEMAND}"
        if any_has(self._layouts, "direction") and (count := self.engine.value(exports)):
            yield f"Export MPANs, whose figures are not used (paragraphs 4.1 and 4.2): {count:,}."

    def _unused_history(self) -> list[str]:
        if self._as_of is None:
            return []
        first, *_, last = window(self._as_of)
        [(strangers, unusable, unneeded)] = self.engine.run(
            f"""SELECT sum(given) FILTER (mpan ISNULL), sum(given - usable) FILTER (mpan NOTNULL),
                sum(usable - if({figures.ON_CONSUMPTION}, kwh_months, mic_months))
                    FILTER (mpan NOTNULL AND {FINAL_DEMAND})
            FROM histories LEFT JOIN site_rows ON meter = mpan"""
        )
        reasons = {
            "the MPAN is not among the sites": strangers,
            f"there is no figure, or the month is outside {first:%B %Y} to {last:%B %Y}": unusable,
            "the figure is in kWh for a site banded on kVA, or the reverse": unneeded,
        }
        return [
            f"Rows of history not used because {reason}: {count:,}."
            for reason, count in reasons.items()
            if count
        ]


def any_has(layouts: list[Layout], column: str) -> bool:
    return any(column in layout.places for layout in layouts)


def _cells_of_ranks(counts: dict[int, int], method: Method) -> dict[int, tuple[int, int]]:
    """For each rank that decides a boundary, its cell and its rank within the cell."""
    cells = sorted(counts)
    starts = [0, *accumulate(counts[cell] for cell in cells)]
    located = ((rank, bisect_right(starts, rank) - 1) for rank in ranks_needed(starts[-1], method))
    return {rank: (cells[index], rank - starts[index]) for rank, index in located}
