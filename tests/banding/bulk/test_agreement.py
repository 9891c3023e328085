"""The SQL of the bulk path against the plain rules, over many sites at a time."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import ceil
from random import Random
from statistics import quantiles

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from banding.bulk import open_sites
from banding.published import published_boundaries
from casework.tables import TableError
from schedule32.allocation import Basis, Meter, allocate, snapshot_figure
from schedule32.bands import recorded_figure
from schedule32.errors import InputError
from schedule32.percentiles import Method, determine
from schedule32.terms import Classification, Group
from tests.support.tables import from_dicts, mpan

AS_OF = date(2024, 1, 1)
BOUNDARIES = published_boundaries(2026)
FIELDS = ("mic_kva", "annual_kwh", "eac_kwh", "default_eac_kwh", "estimate")
MONTHS = [date(year, month, 1) for year in (2022, 2023) for month in range(1, 13)]
MONTHS += [date(2024, 1, 1), date(2024, 2, 1)]  # One month beyond each end of the window.
SEEDS = st.integers(0, 2**32)


@dataclass
class Site:
    group: Group
    classification: Classification
    meters: dict[str, Meter]

    @property
    def is_banded(self):
        return self.classification is Classification.FINAL_DEMAND

    def allocation(self):
        return allocate([*self.meters.values()], boundaries=BOUNDARIES[self.group], as_of=AS_OF)

    def snapshot(self):
        return snapshot_figure([*self.meters.values()], group=self.group)

    def is_refused(self):
        try:
            if self.is_banded:
                self.allocation(), self.snapshot()
        except InputError:
            return True
        return False


def invented_site(random, number, *, with_history, most_meters):
    """Figures crowd round a boundary, where a millionth decides the band."""
    group = random.choice([*Group, Group.LV_NO_MIC, Group.LV_NO_MIC])
    count = random.choice([1, random.randint(1, most_meters)])
    limit = Decimal(random.choice(BOUNDARIES[group].limits))

    def figure(parts=1):
        near = limit / (1 if group.uses_capacity else parts * count)
        step = random.choice([0, 0, Decimal("0.000001"), Decimal("0.1"), 25])
        return round(near, 6) + step * random.randint(-1, 1) if random.random() < 0.97 else 0

    shared = {key: figure() for key in (*MONTHS, *FIELDS)}

    def value(key):
        agrees = group.uses_capacity and random.random() < 0.97
        return shared[key] if agrees else figure(12 if key in MONTHS else 1)

    meters = {}
    for n in range(count):
        months = random.choice([0, 0, 1, 12, 13, 14, 19, 25, 26, 26]) if with_history else 0
        meters[mpan(number * 10 + n)] = Meter(
            random.choice([None, "hh", "hh", "nhh"]),
            {month: value(month) for month in random.sample(MONTHS, months)},
            **{name: value(name) for name in FIELDS if random.random() < 0.5},
            direction=random.choices([None, "import", "export"], [6, 2, 1])[0],
        )
    return Site(group, random.choices([*Classification], [17, 1, 1, 1])[0], meters)


def invented(seed, *, with_history=True, most_meters=3):
    random = Random(seed)
    return [
        invented_site(random, n, with_history=with_history, most_meters=most_meters)
        for n in range(150)
    ]


def row_of(site, core):
    given = {
        name: getattr(site.meters[core], name) for name in ("settlement", "direction", *FIELDS)
    }
    return {"mpan": core, "group": site.group, "class": site.classification, **given}


def check_refusals(sites, opening, rows):
    owners = {core: number for number, site in enumerate(sites) for core in site.meters}
    with pytest.raises(TableError) as caught, opening:
        pass
    refused = {owners[rows[p.file][p.row - 2]["mpan"]] for p in caught.value.problems}
    assert refused == {number for number, site in enumerate(sites) if site.is_refused()}


def opened(sites, seed):
    rows, history = [], []
    for number, site in enumerate(sites):
        column = "mic_kva" if site.group.uses_capacity else "kwh"
        for core, meter in site.meters.items():
            rows.append(row_of(site, core) | {"site": f"Site {number}"})
            history += [{"mpan": core, "month": m, column: x} for m, x in meter.history.items()]
    Random(seed).shuffle(rows)
    halves = [("a", from_dicts(rows[:70])), ("b", from_dicts(rows[70:]))]
    histories = [("history", from_dicts(history))] if history else []
    cores = {"a": rows[:70], "b": rows[70:], "history": history}
    return open_sites(halves, history=histories, as_of=AS_OF), cores


@pytest.mark.parametrize(("with_history", "most_meters"), [(True, 3), (True, 1), (False, 3)])
@settings(max_examples=3)
@given(seed=SEEDS)
def test_every_site_gets_the_figure_paragraph_and_band_of_the_plain_rules(
    with_history, most_meters, seed
):
    sites = invented(seed, with_history=with_history, most_meters=most_meters)
    sites = [site for site in sites if not site.is_refused()]
    expected, snapshots = {}, {}
    for site in sites:
        if site.is_banded:
            found = site.allocation()
            row = (recorded_figure(found.figure), found.basis, found.months, found.band)
            expected |= dict.fromkeys(site.meters, row)
            if (figure := site.snapshot()) is not None:
                snapshots.setdefault(site.group, []).append(figure)
        elif site.classification is Classification.NON_FINAL_DEMAND:
            expected |= dict.fromkeys(site.meters, (None, "1.10", None, "none"))
    with opened(sites, seed)[0] as bulk:
        bulk.allocate(BOUNDARIES)
        rows = bulk.engine.run("SELECT mpan, figure, basis, months, band FROM allocations")
        assert sorted(rows) == sorted((core, *row) for core, row in expected.items())
        for method in Method:
            assert bulk.boundaries(method) == {
                group: determine(figures, group=group, method=method)
                for group, figures in snapshots.items()
            }


@settings(max_examples=4)
@given(SEEDS)
def test_the_sites_refused_are_those_that_the_plain_rules_refuse(seed):
    sites = invented(seed)
    check_refusals(sites, *opened(sites, seed))


def opened_for_boundaries(sites, seed, *, named):
    """One file leaves out a column, and some figures are spelt so that Python must read them."""
    random, rows = Random(seed), []
    for number, site in enumerate(sites):
        for core in site.meters:
            row = row_of(site, core)
            if row["eac_kwh"] is not None and random.random() < 0.2:
                row["eac_kwh"] = f"{row['eac_kwh']} kWh"
            rows.append(row | ({"site": f"Site {number}"} if named else {}))
    files = {
        "a": [row for row in rows if row["annual_kwh"] is not None],
        "b": [
            {name: cell for name, cell in row.items() if name != "annual_kwh"}
            for row in rows
            if row["annual_kwh"] is None
        ],
    }
    sources = [(name, from_dicts(each)) for name, each in files.items()]
    return open_sites(sources, for_boundaries=True), files


@pytest.mark.parametrize("most_meters", [1, 3])
@settings(max_examples=3)
@given(seed=SEEDS)
def test_keeping_only_snapshots_refuses_the_same_sites_and_sets_the_same_boundaries(
    most_meters, seed
):
    sites, named = invented(seed, with_history=False, most_meters=most_meters), most_meters > 1
    check_refusals(sites, *opened_for_boundaries(sites, seed, named=named))

    sites, snapshots = [site for site in sites if not site.is_refused()], {}
    for site in sites:
        if site.is_banded:
            snapshots.setdefault(site.group, []).append(site.snapshot())
    with opened_for_boundaries(sites, seed, named=named)[0] as bulk:
        assert bulk.summary().without_snapshot == sum(
            each.count(None) for each in snapshots.values()
        )
        assert bulk.boundaries() == {
            group: determine([x for x in figures if x is not None], group=group)
            for group, figures in snapshots.items()
        }


def test_the_invented_sites_reach_every_branch_alone_and_with_several_mpans():
    sites = [s for seed in range(12) for s in invented(seed) if s.is_banded and not s.is_refused()]
    reached = {(site.allocation().basis, len(site.meters) > 1) for site in sites}
    assert reached == {(basis, several) for basis in Basis for several in (False, True)}


@pytest.mark.parametrize("for_boundaries", [False, True])
@settings(max_examples=15)
@given(
    st.lists(
        st.decimals(0, 10**11, places=6) | st.decimals(0, 9, places=1) | st.sampled_from([0, 400]),
        min_size=2,
        max_size=60,
    )
)
def test_boundaries_match_exact_fractions(for_boundaries, figures):
    rows = [{"mpan": mpan(n), "group": "hv", "mic_kva": x} for n, x in enumerate(figures)]
    cuts = quantiles(map(Fraction, figures), n=100, method="inclusive")
    exact = (cuts[39], cuts[69], cuts[84])
    with open_sites([from_dicts(rows)], for_boundaries=for_boundaries) as sites:
        found = sites.boundaries()[Group.HV]
    assert (found.percentiles, found.boundaries.limits) == (exact, tuple(map(ceil, exact)))
