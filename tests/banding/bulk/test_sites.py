import threading
from datetime import date

import pytest

from banding.bulk import DETAILS, open_sites
from banding.published import published_boundaries
from casework.tables import TableError
from schedule32.errors import InputError
from schedule32.terms import Group
from tests.support.tables import mistyped, mpan

A, B, C, D, E, F = map(mpan, range(6))
AS_OF = date(2024, 1, 1)


def file(*lines, name="sites.csv"):
    return name, "\n".join(lines).encode()


def report(*sources, history=()):
    with pytest.raises(TableError) as caught, open_sites(sources, history=history, as_of=AS_OF):
        pass
    return [str(problem) for problem in caught.value.problems]


def test_mpans_that_share_a_remainder_are_not_taken_for_duplicates():
    others = (str(int(A) + step * (2**31 - 1)) for step in range(1, 200))
    twin = next(each for each in others if each == mpan(int(each[2:12]), int(each[:2])))
    rows = ["mpan,group,mic_kva", f"{A},hv,100", f"{twin},hv,100"]
    with open_sites([file(*rows)]) as sites:
        assert sites.summary().sites == {Group.HV: 2}
    assert report(file(*rows, f"{twin},hv,100")) == [
        f"sites.csv, row 4, column mpan, value '{twin}': This is a duplicate of row 3."
    ]


def test_faults_within_rows_and_between_them_come_in_one_report():
    sites = file(
        "Sites for the review",
        "MPAN Core,Group,MIC (kVA),EAC",
        "2.20001E+12,hv,100,",
        f"{mistyped(A)},hv,100,",
        "",
        f"{B},hv,-5,",
        f"S {B},hv,100,",
        f"{C},lv-no-mic,100,",
        f"{D},,100,",
        f"{E},hv,100,",
    )
    other = file("mpan,group,mic_kva", f"{E},hv,100", name="more.csv")
    history = file("mpan,month,mic_kva", f"{E},Jan-24,1", f"{E},31/01/2024,2", name="past.csv")
    expected = [
        "sites.csv, row 3, column MPAN Core, value '2.20001E+12': A spreadsheet has rounded",
        f"sites.csv, row 4, column MPAN Core, value '{mistyped(A)}': The check digit",
        "sites.csv, row 6, column MIC (kVA), value '-5': This cannot be negative.",
        f"sites.csv, row 7, column MPAN Core, value 'S {B}': This is a duplicate of row 6.",
        "sites.csv, row 8, column EAC: The site has no usable figure.",
        "sites.csv, row 9, column Group: This needs a value.",
        f"more.csv, row 2, column mpan, value '{E}': This is a duplicate of row 10 of sites.csv.",
        "past.csv, row 3, column month, value '31/01/2024': This MPAN already has this month",
    ]
    for line, start in zip(report(sites, other, history=[history]), expected, strict=True):
        assert line.startswith(start)


@pytest.mark.parametrize(("row", "cause"), [("hv,", "no usable figure"), (",1", "needs a value")])
def test_a_gap_is_found_in_a_file_that_is_otherwise_tidy(row, cause):
    [line] = report(file("mpan,group,mic_kva", f"{A},hv,1", f"{B},{row}"))
    assert "row 3" in line
    assert cause in line


def test_a_fault_in_a_figure_that_the_boundaries_do_not_use_is_still_reported():
    rows = (f"{A},lv-no-mic,hh,,,,", f"{B},hv,,90,-1,,", f"{C},hv,,90,,,lots", f"{A},hv,,,,7,")
    sites = file("mpan,group,settlement,mic_kva,eac_kwh,annual_kwh,estimate", *rows)
    with pytest.raises(TableError) as caught, open_sites([sites], for_boundaries=True):
        pass
    assert [(each.row, each.column, each.value) for each in caught.value.problems] == [
        (2, "annual_kwh", ""),
        (3, "eac_kwh", "-1"),
        (4, "estimate", "lots"),
        (5, "mpan", A),
        (5, "mic_kva", ""),
    ]


def test_sites_opened_for_the_boundaries_cannot_be_allocated():
    sites = file("mpan,group,mic_kva", f"{A},hv,100")
    with (
        open_sites([sites], for_boundaries=True) as opened,
        pytest.raises(TypeError, match="for_boundaries"),
    ):
        opened.allocate(published_boundaries(2026))


def test_files_that_cannot_be_read_are_listed_in_the_order_given():
    found = report(file("mpan,group", name="first.csv"), file(name="second.csv"))
    assert [line.partition(":")[0] for line in found] == ["first.csv", "second.csv"]


def test_each_file_that_cannot_be_read_is_named():
    history = file("mpan,month", f"{A},Jan-24", name="past.csv")
    found = report(file(name="empty.csv"), file("mpan", A), history=[history])
    assert [line.split(",")[0].split(":")[0] for line in found] == [
        "empty.csv",
        "sites.csv",
        "past.csv",
    ]
    assert "'mic_kva' or 'kwh'" in found[2]


@pytest.mark.parametrize(
    ("second", "fault"),
    [
        ("ehv,,100", "column group, value 'ehv': A Single Site is in one group, and row 2"),
        ("hv,domestic,100", "column class, value 'domestic': A Single Site has one class"),
        ("hv,,120", "column mic_kva, value '120': A Single Site has one capacity, and row 2"),
    ],
)
def test_the_mpans_of_a_single_site_must_agree(second, fault):
    [line] = report(file("mpan,site,group,class,mic_kva", f"{A},X,hv,,100", f"{B},X,{second}"))
    assert f"row 3, {fault}" in line


def test_a_sum_too_large_to_hold_is_reported():
    rows = (f"{core},X,lv-no-mic,900000000000" for core in (A, B))
    assert "too large" in report(file("mpan,site,group,eac_kwh", *rows))[0]


def test_two_distributors_may_use_one_reference_for_different_sites():
    rows = [f"{core},X,lv-no-mic,100" for core in (A, B, "0042", mpan(1, 12))]
    with open_sites([file("mpan,site,group,eac_kwh", *rows)]) as sites:
        sites.allocate(published_boundaries(2026))
        figures = sites.engine.run("SELECT figure FROM allocations ORDER BY place")
        assert figures == [(300,), (300,), (300,), (100,)]
        assert (sites.summary().meters, sites.summary().sites) == (4, {"lv-no-mic": 2})


def test_an_msid_is_on_the_network_of_the_other_rows_of_its_file():
    header = "mpan,site,group,mic_kva"
    west = file(header, f"{A},1001,hv,100")
    london = file(header, "7001,1001,ehv,9000", f"{mpan(1, 12)},,hv,5")
    with open_sites([west, london]) as sites:
        assert sites.summary().sites == {"hv": 2, "ehv": 1}


def test_export_is_not_consumption_and_has_no_band_of_its_own():
    header = "mpan,site,group,direction,eac_kwh"
    rows = [f"{A},X,lv-no-mic,export,50000", f"{B},X,lv-no-mic,,1000", f"{C},X,lv-no-mic,E,"]
    with open_sites([file(header, *rows)]) as sites:
        assert sites.engine.run("SELECT snapshot, figure FROM figures") == [(1000, 1000)] * 3
        assert sites.summary().notes == [
            "Export MPANs, whose figures are not used (paragraphs 4.1 and 4.2): 2."
        ]
    [line] = report(file(header, rows[0]))
    assert "row 2, column direction, value 'export': A site is banded on its import" in line


def test_capacity_and_consumption_may_come_in_separate_histories():
    sites = file("mpan,group", f"{A},hv")
    history = [
        file(f"mpan,month,{name}", f"{A},2024-01,{x}") for name, x in (("kwh", 9), ("MIC", 7))
    ]
    with open_sites([sites], history=history, as_of=AS_OF) as opened:
        assert opened.engine.run("SELECT figure FROM figures") == [(7,)]


def test_whatever_goes_unused_is_counted():
    sites = file(
        "mpan,group,class,mic_kva,estimate,llfc,Clas",
        *(f"{A},hv,,100,,,", f"{B},hv,,,100,,", f"{C},,domestic,,,,", f"{D},,UMS,,,,"),
        f"{E},hv,Non-Final Demand,,,,",
    )
    history = file(
        "mpan,month,mic_kva,kwh",
        *(f"{F},2024-01,1,", f"{A},2024-02,1,", f"{A},2023-01,,", f"{A},2023-02,,5"),
    )
    with open_sites([sites], history=[history], as_of=AS_OF) as opened:
        summary = opened.summary()
    assert (summary.sites, summary.without_snapshot) == ({"hv": 2}, 1)
    assert summary.excluded == {"non-final-demand": 1, "domestic": 1, "unmetered": 1}
    assert summary.notes == [
        "Columns of sites.csv not used: 'Clas'.",
        "Rows of history not used because the MPAN is not among the sites: 1.",
        "Rows of history not used because there is no figure, or the month is outside "
        "February 2022 to January 2024: 2.",
        "Rows of history not used because the figure is in kWh for a site banded on kVA, "
        "or the reverse: 1.",
    ]


def test_a_distribution_counts_each_site_once_up_to_each_edge():
    rows = [f"{A},X,hv,10", f"{B},X,hv,10", f"{C},,hv,10.5", f"{D},,hv,99", f"{E},,ehv,10"]
    with open_sites([file("mpan,site,group,mic_kva", *rows)]) as sites:
        assert sites.distribution(Group.HV, [5, 10, 20]) == [0, 1, 1, 1]


def test_a_caller_may_read_more_columns_and_add_problems_of_its_own():
    source = file("mpan,group,mic_kva,GSP,LLFC", f"{A},hv,1,l,7", f"{B},hv,1,_N,n12")
    with open_sites([source], extra=DETAILS, check=False) as sites:
        details = sites.engine.run("SELECT gsp_group, llfc FROM meters ORDER BY place")
        sites.flag("gsp_group = '_N'", "gsp_group", "This isn't your area.")
        with pytest.raises(TableError, match="row 3, column GSP, value '_N': This isn't your area"):
            sites.raise_problems()
    assert details == [("_L", "007"), ("_N", "N12")]


def test_a_group_with_sites_needs_boundaries():
    with (
        open_sites([file("mpan,group,mic_kva", f"{A},hv,1")]) as sites,
        pytest.raises(InputError, match="no boundaries for hv"),
    ):
        sites.allocate({Group.EHV: published_boundaries(2026)[Group.EHV]})


def test_progress_comes_in_the_caller_s_thread_and_nothing_is_left_on_disk():
    heard = []

    def listen(stage, done):
        heard.append((stage, done, threading.current_thread()))

    with open_sites([file("mpan,group,mic_kva", f"{A},hv,1")], progress=listen) as sites:
        assert any(sites.engine.folder.iterdir())
    assert {thread for *_, thread in heard} == {threading.current_thread()}
    assert heard[0][:2] == ("Reading sites.csv", 0)
    assert heard[-1][:2] == ("Counting the sites", 1)
    assert not sites.engine.folder.exists()
