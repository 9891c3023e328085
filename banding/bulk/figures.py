"""The rules of `schedule32.allocation` as views. Property tests hold the two together.

Nearly every site has one MPAN, and needs only its own row. The MPANs of the other Single Sites
are listed in `shared`, and only they are grouped.
"""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from math import lcm

from casework.tables.fast import Engine, Reduction, literal, meter_text
from casework.tables.fast.report import FILE_NUMBER
from casework.tables.fast.sql import DECIMAL, PLACES, enum_of
from schedule32.allocation import (
    CAPACITY_FALLBACKS,
    CONSUMPTION_FALLBACKS,
    LEAST_METERED_MONTHS,
    SNAPSHOT_FIELDS,
    WINDOW_MONTHS,
    Basis,
    Settlement,
    window,
)
from schedule32.bands import Boundaries
from schedule32.terms import Band, Classification, Direction, Group


def is_(column: str, member: Group | Classification | Settlement | Direction) -> str:
    """A comparison of codes. With a bare string DuckDB would turn every row into text."""
    return f"{column} = {_code(member)}"


def _code(member: Group | Classification | Settlement | Direction | Basis | Band) -> str:
    return f"'{member}'::{enum_of(type(member))}"


FINAL_DEMAND = is_("class", Classification.FINAL_DEMAND)
NON_FINAL_DEMAND = is_("class", Classification.NON_FINAL_DEMAND)
TAKES_PART = f"({FINAL_DEMAND} OR {NON_FINAL_DEMAND})"
ON_CONSUMPTION = is_('"group"', Group.LV_NO_MIC)
IMPORTS = f"direction IS DISTINCT FROM {_code(Direction.EXPORT)}"
NO_BAND_PARAGRAPH = "1.10"

_DISTRIBUTOR = "if(mpan >= 0, mpan // 100000000000, NULL)"
_HH, _NHH = Settlement.HALF_HOURLY, Settlement.NON_HALF_HOURLY
_MILLIONTH = f"{10**-PLACES:.{PLACES}f}"
# Every count of months divides this, so the sum of a site's averages is a whole number of parts.
_PARTS = lcm(*range(LEAST_METERED_MONTHS, WINDOW_MONTHS + 1))
_NO_HISTORY = f"""0 AS mic_months, 0 AS kwh_months, NULL::{DECIMAL} AS mic_average,
    NULL::{DECIMAL} AS kwh_average, NULL::HUGEINT AS kwh_millionths, false AS faulty_history"""


def networks_of_files(engine: Engine, files: int) -> list[int | None]:
    """Each file's distributor, where its MPANs have only one and a named MSID needs to know."""
    if files < 2 or not engine.value("SELECT count(site) FROM site_rows WHERE mpan < 0"):
        return []
    found = dict(
        engine.run(
            f"""SELECT {FILE_NUMBER}, min({_DISTRIBUTOR}) AS first FROM site_rows
            GROUP BY ALL HAVING first = max({_DISTRIBUTOR})"""
        )
    )
    return [found.get(number) for number in range(files)]


def join_single_sites(
    engine: Engine, *, any_references: bool, networks: Sequence[int | None] = ()
) -> bool:
    """Make `meters`, and say whether any site has several MPANs.

    A Single Site is on one network, so two distributors may use the same reference. An MSID does
    not show its distributor. It has its file's, in `networks`, or else joins the first MPAN with
    its reference.
    """
    of_the_file = f"[{', '.join(map(literal, networks))}]::BIGINT[]"
    several = any_references and engine.value(
        f"""CREATE TABLE shared AS
        WITH named AS (
            SELECT place, site,
                coalesce({_DISTRIBUTOR}, ({of_the_file})[{FILE_NUMBER} + 1]) AS distributor
            FROM site_rows SEMI JOIN (
                SELECT site FROM site_rows GROUP BY site HAVING count(*) > 1
            ) USING (site)
        ), scoped AS (
            SELECT place, site, coalesce(
                distributor, arg_min(distributor, place) OVER (PARTITION BY site)
            ) AS distributor FROM named
        )
        SELECT place, min(place) OVER members AS lead FROM scoped
        WINDOW members AS (PARTITION BY site, distributor) QUALIFY count(*) OVER members > 1""",
        "Joining Single Sites",
    )
    lead = "shared.lead" if several else "NULL::BIGINT"
    engine.run(
        f"""CREATE VIEW meters AS
        SELECT site_rows.* REPLACE ({meter_text("mpan")} AS mpan), site_rows.mpan AS meter,
            coalesce({lead}, place) AS lead, {lead} NOTNULL AS is_shared
        FROM site_rows {"LEFT JOIN shared USING (place)" if several else ""}"""
    )
    return bool(several)


def total_the_history(engine: Engine, *, as_of: date) -> None:
    """Make `histories`, a row for each MPAN, from the months in the window."""
    first, *_, last = window(as_of)
    # Months start at least 28 days apart, so each has a bit to itself.
    bit = f"1 << ((month - DATE '{first}') // 28)"
    engine.run(
        f"""CREATE VIEW months AS
        SELECT place, faulty, mpan AS meter, month, month BETWEEN '{first}' AND '{last}' AS wanted,
            if(wanted, mic_kva, NULL) AS mic, if(wanted, history_rows.kwh, NULL) AS kwh
        FROM history_rows"""
    )
    engine.run(
        f"""CREATE TABLE histories AS
        SELECT meter, count(*) AS given, count(coalesce(mic, kwh)) AS usable,
            count(mic)::INT AS mic_months, count(kwh)::INT AS kwh_months,
            {_millionths("sum(kwh)")} AS kwh_millionths,
            {_divided(_millionths("sum(mic)"), "mic_months")} AS mic_average,
            {_divided("kwh_millionths * 12", "kwh_months")} AS kwh_average,
            bool_or(faulty) AS faulty_history,
            bit_count(bit_or(if(mic NOTNULL, {bit}, 0))) < mic_months
                OR bit_count(bit_or(if(kwh NOTNULL, {bit}, 0))) < kwh_months AS repeats
        FROM months GROUP BY meter""",
        "Averaging the history",
    )


def define_figures(engine: Engine, *, several: bool, history: bool, reduced: bool = False) -> None:
    """Make `figures`: `meters` with the `snapshot`, `figure`, `basis` and `months` of its site.

    `site_figures` has one row for each site, with its `class`, `group` and `snapshot`. Rows that
    were `reduced` by `to_snapshots` have only that.
    """
    if reduced:
        engine.run("CREATE VIEW site_figures AS FROM site_rows")
        return
    if history:
        # Most sites are banded on an EAC whatever their history, so theirs is not looked up.
        wanted = f"if({ON_CONSUMPTION} AND {is_('settlement', _NHH)}, NULL, meters.meter)"
        known = f"""SELECT meters.*, mic_average, kwh_average, kwh_millionths,
            coalesce(mic_months, 0) AS mic_months, coalesce(kwh_months, 0) AS kwh_months,
            coalesce(faulty_history, false) AS faulty_history
            FROM meters LEFT JOIN histories ON histories.meter = {wanted}"""
    else:
        known = f"SELECT *, {_NO_HISTORY} FROM meters"
    engine.run(f"CREATE VIEW meter_figures AS SELECT *, {_findings()} FROM ({known})")
    if not several:
        engine.run("CREATE VIEW figures AS SELECT *, basis AS own_basis FROM meter_figures")
        # A snapshot needs no history, so this spares the join.
        columns = f'class, "group", {_snapshot()} AS snapshot'
        engine.run(f"CREATE VIEW site_figures AS SELECT {columns} FROM meters")
        return
    _total_shared_sites(engine, history=history)
    replaced = ", ".join(
        f"if(is_shared, whole.{name}, own.{name}) AS {name}"
        for name in ("snapshot", "figure", "basis", "months", "faulty", "faulty_history")
    )
    engine.run(
        f"""CREATE VIEW figures AS SELECT own.* REPLACE ({replaced}), own.basis AS own_basis
        FROM meter_figures own LEFT JOIN shared_figures whole USING (lead)"""
    )
    engine.run("CREATE VIEW site_figures AS FROM figures WHERE place = lead")


def to_snapshots() -> Reduction:
    """All that the boundaries need of an MPAN that is a site by itself, and has no history."""
    fallback = _first_given(CAPACITY_FALLBACKS, CONSUMPTION_FALLBACKS)
    has_a_figure = f"if(snapshot NOTNULL, true, {fallback} NOTNULL)"
    figures = frozenset(CAPACITY_FALLBACKS).union(*CONSUMPTION_FALLBACKS.values())
    return Reduction(figures, {"snapshot": _snapshot(), "has_a_figure": has_a_figure})


def define_allocations(engine: Engine, boundaries: Mapping[Group, Boundaries]) -> None:
    """Make `allocations`: the non-domestic, metered MPANs, each with its site's band (4.3)."""
    bands, paragraph = [], enum_of([*Basis, NO_BAND_PARAGRAPH])
    for group, limits in boundaries.items():
        ladder = (
            f"WHEN figure <= {limit} THEN {_code(band)}"
            for limit, band in zip(limits.limits, Band, strict=False)
        )
        in_group = is_('"group"', group)
        bands.append(f"WHEN {in_group} THEN CASE {' '.join(ladder)} ELSE {_code(Band.FOUR)} END")
    engine.run(
        f"""CREATE OR REPLACE VIEW allocations AS
        SELECT * EXCLUDE (figure, basis, months),
            if({FINAL_DEMAND}, figures.figure, NULL) AS figure,
            if({FINAL_DEMAND}, figures.basis::{paragraph}, '{NO_BAND_PARAGRAPH}'::{paragraph})
                AS basis,
            if({FINAL_DEMAND}, figures.months, NULL) AS months,
            CASE WHEN {NON_FINAL_DEMAND} THEN {_code(Band.NONE)} {" ".join(bands)} END AS band
        FROM figures WHERE {TAKES_PART}"""
    )


def _total_shared_sites(engine: Engine, *, history: bool) -> None:
    monthly = f"SELECT NULL::BIGINT AS lead, NULL::{DECIMAL} AS mic"
    if history:
        engine.run(
            f"""CREATE TABLE shared_months AS SELECT lead, months.place, month, mic
            FROM months JOIN meters USING (meter) WHERE is_shared AND {IMPORTS} AND mic NOTNULL"""
        )
        monthly = "SELECT lead, max(mic) AS mic FROM shared_months GROUP BY lead, month"
    parts = f"""if(months > 0, kwh_millionths * 12 * ({_PARTS} // months),
        {_millionths("figure")} * {_PARTS})"""
    capacities = "".join(f"max({name}) AS {name}, " for name in CAPACITY_FALLBACKS)
    figure, basis, months = _first_that_applies(_capacity_branches())
    engine.run(
        f"""CREATE TABLE shared_figures AS
        WITH totals AS (
            SELECT lead, arg_min({ON_CONSUMPTION}, place) AS summed, {capacities}
                bool_or(faulty) AS faulty, bool_or(faulty_history) AS faulty_history,
                if(count(snapshot) = count(*), sum(snapshot), NULL) AS total_snapshot,
                if(count(basis) = count(*), max(basis), NULL) AS weakest, min(months) AS fewest,
                {_divided(f"sum({parts})", str(_PARTS))} AS total
            FROM meter_figures WHERE is_shared AND {IMPORTS} GROUP BY lead
        ), averages AS (
            SELECT lead, count(mic)::INT AS mic_months,
                {_divided(_millionths("sum(mic)"), "mic_months")} AS mic_average
            FROM ({monthly}) GROUP BY lead
        )
        SELECT lead, faulty, faulty_history,
            if(summed, try_cast(total_snapshot AS {DECIMAL}), mic_kva) AS snapshot,
            if(summed, total, {figure}) AS figure, if(summed, weakest, {basis}) AS basis,
            if(summed, fewest, {months}) AS months
        FROM totals LEFT JOIN averages USING (lead)""",
        "Joining Single Sites",
    )


# A condition, and the figure, paragraph and count of months that it gives.
_Branch = tuple[str, str, Basis, str]


def _findings() -> str:
    """One MPAN's figures, as if it were a site by itself."""
    metered = [
        (f"kwh_months = {WINDOW_MONTHS}", "kwh_average", Basis.FULL_METERED, "kwh_months"),
        (f"kwh_months >= {LEAST_METERED_MONTHS}", "kwh_average", Basis.PART_METERED, "kwh_months"),
    ]
    by_kind = zip(
        ("figure", "basis", "months"),
        _first_that_applies(_capacity_branches()),
        _first_that_applies(metered + _fallbacks(CONSUMPTION_FALLBACKS[_HH])),
        _first_that_applies(_fallbacks(CONSUMPTION_FALLBACKS[_NHH])),
        strict=True,
    )
    findings = [
        f"""CASE WHEN NOT {ON_CONSUMPTION} THEN {capacity}
            WHEN {_half_hourly("kwh_months > 0")} THEN {hh} ELSE {nhh} END AS {name}"""
        for name, capacity, hh, nhh in by_kind
    ]
    return ", ".join([*findings, f"{_snapshot()} AS snapshot"])


def _snapshot() -> str:
    return _first_given(["mic_kva"], SNAPSHOT_FIELDS)


def _first_given(
    capacities: Iterable[str], consumptions: Mapping[Settlement, Iterable[str]]
) -> str:
    """The first figure that an MPAN's row gives, of those for its kind of site."""
    kva, hh, nhh = (
        f"coalesce({', '.join(names)})"
        for names in (capacities, consumptions[_HH], consumptions[_NHH])
    )
    # Most sites are non-half hourly, and a file that says so spares them the longer test.
    return f"""CASE WHEN NOT {ON_CONSUMPTION} THEN {kva} WHEN {is_("settlement", _NHH)} THEN {nhh}
        WHEN {_half_hourly("false")} THEN {hh} ELSE {nhh} END"""


def _half_hourly(metered: str) -> str:
    unstated = f"eac_kwh ISNULL AND ({metered} OR annual_kwh NOTNULL)"
    return f"coalesce({is_('settlement', _HH)}, {unstated})"


def _capacity_branches() -> list[_Branch]:
    return [
        (f"mic_months = {WINDOW_MONTHS}", "mic_average", Basis.FULL_CAPACITY, "mic_months"),
        ("mic_months > 0", "mic_average", Basis.PART_CAPACITY, "mic_months"),
        *_fallbacks(CAPACITY_FALLBACKS),
    ]


def _fallbacks(fields: Mapping[str, Basis]) -> list[_Branch]:
    return [(f"{name} NOTNULL", name, basis, "0") for name, basis in fields.items()]


def _first_that_applies(branches: list[_Branch]) -> list[str]:
    conditions, figures, bases, months = zip(*branches, strict=True)
    return [
        f"CASE {' '.join(map('WHEN {} THEN {}'.format, conditions, results))} END"
        for results in (figures, [_code(basis) for basis in bases], months)
    ]


def _millionths(figure: str) -> str:
    return f"({figure}::DECIMAL(30, {PLACES}) * {10**PLACES})::HUGEINT"


def _divided(millionths: str, divisor: str) -> str:
    """Rounded up, as `recorded_figure` is, so that it stays in the exact quotient's band."""
    quotient = f"({millionths} + {divisor} - 1) // nullif({divisor}, 0)"
    return f"try_cast(({quotient})::DECIMAL(30, 0) * {_MILLIONTH} AS {DECIMAL})"
