from datetime import date

import openpyxl
import pytest
from django.utils import timezone

from banding import actions, queries
from banding.models import Return, Review
from banding.spans import Finding
from casework.errors import InvalidInput, NoSuchCase, NotYours, Refusal
from casework.models import Message
from casework.tables import writers
from casework.timers.sweep import run_timers
from schedule32.terms import Band, Tariff
from tests.support.loads import counts, load, person_at, problems, rows_of, start, table, take
from tests.support.sites import make_site, new_mpan, published_distributor

pytestmark = pytest.mark.django_db
# With three sites, the percentiles lie 0.8, 1.4 and 1.7 of the way along them.
SIZES = {
    "lv-no-mic": (1000, 2000, 4001),
    "lv-mic": (50, 100, 200),
    "hv": (100, 600, 1600),
    "ehv": (5000, 10000, 20000),
}
BOUNDARIES = {
    "lv-no-mic": [1800, 2801, 3401],
    "lv-mic": [90, 140, 170],
    "hv": [500, 1000, 1300],
    "ehv": [9000, 14000, 17000],
}


def row(group, size, code="22"):
    column = "eac_kwh" if group == "lv-no-mic" else "mic_kva"
    return {"mpan": new_mpan(code), "group": group, column: size}


class World:
    """The west holds each group's two smaller sites, and London the largest."""

    def __init__(self, period=2031):
        self.agent, self.supplier = person_at("banding-agent"), person_at("supplier")
        self.west, self.london = (person_at(published_distributor(c)) for c in ("22", "12"))
        self.rows = {
            self.west: [row(group, size) for group in SIZES for size in SIZES[group][:2]],
            self.london: [row(group, SIZES[group][2], "12") for group in SIZES],
        }
        self.review = start(Review, "start", self.agent, period=period, distributors=["22", "12"])

    def part(self, person):
        return Return.objects.get(review=self.review, distributor=person.organisation)

    def provide(self, *people):
        for person in people:
            take(self.part(person), "provide_data", person, sites=table(*self.rows[person]))

    def publish(self):
        self.provide(self.west, self.london)
        take(self.review, "determine", self.agent)
        return take(self.review, "publish", self.agent)

    def reallocate(self, person, **data):
        return take(take(self.part(person), "reallocate", person, **data), "confirm", person)


@pytest.fixture
def world():
    return World()


def due(case):
    return [(str(each.due_date), each.paragraph) for each in case.deadlines.all()]


def subjects(person):
    sent = Message.objects.filter(recipient=person).order_by("pk")
    return [message.subject.partition(": ")[2] for message in sent]


@pytest.mark.parametrize(
    ("period", "data", "boundaries", "lists"),
    [
        (2022, ("2020-09-30", "2.1"), ("2020-10-31", "2.2"), ("2020-12-31", "2.5")),
        (2031, ("2029-03-31", "3.1"), ("2029-04-30", "3.2"), ("2029-06-30", "3.5")),
    ],
)
def test_a_review_works_out_its_own_dates(period, data, boundaries, lists):
    world = World(period)
    assert (due(world.review), due(world.part(world.west))) == ([boundaries], [data, lists])


def test_a_period_has_one_review_unless_it_is_cancelled(world):
    for year in (2031, 2030):
        with pytest.raises(InvalidInput, match="period"):
            start(Review, "start", world.agent, period=year)
    take(world.review, "cancel", world.agent, reason="Too soon.")
    assert world.part(world.west).due_date is None
    assert (
        start(Review, "start", world.agent, period=2031, distributors=["22"]).returns.count() == 1
    )


def test_timers_chase_only_those_who_are_missing(world, clock):
    world.provide(world.west)
    for day in ("2029-03-12", "2029-04-01", "2029-05-01"):
        clock.move_to(f"{day} 09:00")
        run_timers(timezone.now())

    duty = "Give the Banding Agent the data on every site"
    assert subjects(world.london)[1:] == [
        f"Reminder: {duty}, by 31 March 2029",
        f"Overdue: {duty}",
        f"Still overdue: {duty}",
    ]
    assert not any(duty in subject for subject in subjects(world.west))
    assert subjects(world.agent)[-1] == "Overdue: Give every distributor the boundaries"
    world.provide(world.london)
    assert world.part(world.london).deadlines.get(key="data").outcome == "late"


def test_bad_data_gets_a_report_and_leaves_earlier_data_standing(world, client):
    bad = table(row("hv", -1), row("hv", 5, "12"))
    part = take(world.part(world.west), "provide_data", world.west, sites=bad)
    assert (part.state, part.is_missing, part.due_date) == (
        "awaiting_data",
        True,
        date(2029, 3, 31),
    )
    assert [problem[:2] for problem in problems(part)] == [(2, "mic_kva"), (3, "mpan")]

    world.rows[world.west][0]["Site type"] = "domestic"
    world.provide(world.west)
    good = world.part(world.west)
    client.force_login(world.west)
    assert "not used: &#x27;Site type&#x27;" in client.get(good.get_absolute_url()).text
    assert (good.report, good.data["sites"]) == ({}, dict.fromkeys(SIZES, 2))
    part = take(good, "provide_data", world.west, sites=table(row("hv", "lots")))
    assert (part.state, part.files, part.report["total"]) == ("provided", good.files, 1)


def test_boundaries_rest_on_every_network_and_count_only_once_published(world):
    world.provide(world.west, world.london)
    review = take(world.review, "determine", world.agent)
    assert {group: found["boundaries"] for group, found in review.groups.items()} == BOUNDARIES
    assert review.groups["hv"]["sites_by_band"] == [1, 1, 0, 1]
    assert sum(review.groups["hv"]["counts"]) == 3
    assert [period.year for period in queries.known_boundaries()] == [2022, 2026]

    review = take(review, "determine", world.agent, method="nearest-rank")
    take(review, "publish", world.agent)

    assert queries.boundaries_for(2031)["hv"].limits == (600, 1600, 1600)
    assert world.part(world.west).state == "awaiting_allocation"
    assert subjects(world.london)[-1] == "Boundaries published"


def test_going_ahead_without_a_distributor_needs_a_reason_and_late_data_a_new_start(world):
    with pytest.raises(Refusal, match="No distributor has provided"):
        take(world.review, "determine", world.agent)
    world.provide(world.west)
    with pytest.raises(InvalidInput, match="reason"):
        take(world.review, "determine", world.agent)
    take(world.review, "determine", world.agent, reason="London is late.")
    world.provide(world.london)
    with pytest.raises(Refusal, match="data has changed"):
        take(world.review, "publish", world.agent)


def test_a_group_with_no_sites_stops_the_determination(world):
    take(world.part(world.west), "provide_data", world.west, sites=table(row("hv", 5)))
    take(world.part(world.london), "declare_no_sites", world.london)
    review = take(world.review, "determine", world.agent)
    assert review.state == "collecting"
    assert "no site in lv-no-mic, lv-mic or ehv" in review.report["problems"][0]["message"]


def test_a_declaration_of_no_sites_must_be_true_and_can_be_taken_back(world):
    make_site()
    with pytest.raises(Refusal, match="already holds sites"):
        take(world.part(world.west), "declare_no_sites", world.west)
    part = take(world.part(world.london), "declare_no_sites", world.london)
    part = take(part, "reopen", world.london, reason="We found one.")
    assert (part.state, part.due_date) == ("awaiting_data", date(2029, 3, 31))


def test_a_review_cannot_change_the_boundaries_of_a_period_that_has_begun():
    with pytest.raises(Refusal) as raised:
        World(2026).publish()
    assert raised.value.paragraph == "3.6"
    assert queries.boundaries_for(2026)["hv"].limits == (500, 1100, 2000)


def test_reallocation_reassesses_every_site_and_takes_effect_only_with_the_period(world):
    grown, disputed, certified = (make_site(band=2, figure=800) for _ in "abc")
    absent, unknown = make_site(band=3, figure=1400), make_site(band=4)
    for site, band in ((disputed, Band.ONE), (certified, Band.NONE)):
        actions.apply_decision(
            site=site,
            findings=[Finding(from_date=date(2026, 4, 1), band=band)],
            effective_date=date(2027, 1, 1),
            paragraph="5A.2",
            reference="X-1",
            now=timezone.now(),
        )
    world.publish()
    listed = (grown, disputed, certified)
    months = [f"{2027 + (n + 1) // 12}-{(n + 1) % 12 + 1:02}" for n in range(24)]

    loaded = world.reallocate(
        world.west,
        sites=table(*({"mpan": site.lead_meter, "group": "hv", "mic_kva": 700} for site in listed)),
        history=table(*({"mpan": grown.lead_meter, "month": m, "mic_kva": 1001} for m in months)),
    )

    def across_the_start(site):
        days = (date(2031, 3, 31), date(2031, 4, 1))
        return tuple(queries.billed_on(site, day).band for day in days)

    assert [across_the_start(site) for site in (*listed, absent, unknown)] == [
        ("2", "3"),
        ("1", "2"),
        ("none", "none"),
        ("3", "4"),
        ("4", "4"),
    ]
    assert queries.billed_on(grown, date(2031, 4, 1)).paragraph == "4.1(a)"
    assert (counts(loaded)["absent_with_a_figure"], counts(loaded)["absent_with_no_figure"]) == (
        1,
        1,
    )
    part = world.part(world.west)
    assert part.state == "allocated"
    assert [(m["before"], m["after"], m["sites"]) for m in part.summary["movements"]] == [
        ("1", "2", 1),
        ("2", "3", 1),
        ("3", "4", 1),
        ("4", "4", 1),
        ("none", "none", 1),
    ]


def test_lists_hold_every_mpan_run_on_past_a_sheet_and_complete_the_review(world, monkeypatch):
    monkeypatch.setattr(writers, "ROWS_IN_A_SHEET", 8)
    first, *_ = rows = world.rows[world.west]
    first |= {"llfc": "001", "provisional_llfc": "a02", "supplier": "VOLT"}
    battery = {"mpan": new_mpan(), "group": "hv", "class": "non-final-demand"}
    rows += [battery, {"mpan": new_mpan(), "class": "domestic"}]
    world.publish()
    world.reallocate(world.west)

    part = take(world.part(world.west), "issue_lists", world.west)

    plain, workbook = part.documents.filter(purpose="list")
    listed = rows_of(plain)
    assert [each["mpan"] for each in listed] == [each["mpan"] for each in rows[:-1]]
    assert [each["band"] for each in listed] == [*"12121212", "none"]
    assert list(listed[0].values())[1:] == ["1", "lv-no-mic", "lv-aggregated", "_L", "001", "A02"]
    sheets = openpyxl.load_workbook(workbook.file.open("rb")).worksheets
    cells = [cells for sheet in sheets for cells in sheet.iter_rows(min_row=4, values_only=True)]
    assert len(sheets) == 2
    assert cells == [tuple(value or None for value in each.values()) for each in listed]
    assert subjects(world.supplier) == ["Supplier lists issued"]
    assert world.review.reloaded().state == "published"

    world.reallocate(world.london)
    take(world.part(world.london), "issue_lists", world.london)
    assert world.review.reloaded().state == "completed"


def test_a_list_is_never_issued_short_of_a_site_that_joined_since(world):
    world.publish()
    world.reallocate(world.west)
    late = row("hv", 700)
    load(world.west, late)

    part = take(world.part(world.west), "issue_lists", world.west)

    assert (part.state, part.lists) == ("allocated", [])
    assert late["mpan"] in part.report["problems"][0]["message"]
    world.reallocate(world.west)
    assert take(part, "issue_lists", world.west).state == "issued"


def test_each_sees_only_their_own_share_of_a_review(world, client):
    def read(person, case):
        client.force_login(person)
        path = case.get_absolute_url()
        return client.get(path), client.get(f"/api/v1{path}")

    def statuses(person, case):
        return {response.status_code for response in read(person, case)}

    world.provide(world.west, world.london)
    review, part = take(world.review, "determine", world.agent), world.part(world.west)
    page, api = read(world.west, review)
    assert ("2,801" in page.text, "London" in page.text) == (False, False)
    assert (api.json()["groups"], api.json()["returns"]) == ({}, None)
    assert "2,801" in read(world.agent, review)[0].text
    assert statuses(world.london, part) == statuses(world.supplier, part) == {404}
    assert statuses(world.supplier, review) == {404}
    with pytest.raises(NotYours):
        take(review, "publish", world.west)
    with pytest.raises(NoSuchCase):
        take(part, "provide_data", world.london)

    take(review, "publish", world.agent)
    month = {"mpan": world.rows[world.west][2]["mpan"], "month": "2029-01", "mic_kva": 5}
    world.reallocate(world.west, history=table(month))
    assert [each["purpose"] for each in read(world.agent, part)[1].json()["documents"]] == ["sites"]
    take(part, "issue_lists", world.west)
    page, api = read(world.supplier, part)
    assert {each["purpose"] for each in api.json()["documents"]} == {"list"}
    assert (api.json()["summary"], "Movements" in page.text) == (None, False)
    assert client.get(api.json()["documents"][0]["url"]).status_code == 200
    data_file = part.documents.filter(purpose="sites").first()
    assert client.get(f"/documents/{data_file.key}/").status_code == 404
    assert statuses(person_at("customer"), review) == {404}


def test_periods_get_their_boundaries_in_order():
    with pytest.raises(Refusal, match="April 2031 to 2036 have to be published first"):
        World(2036).publish()


def test_an_msid_that_two_distributors_both_claim_is_traced_to_their_returns(world):
    for rows in world.rows.values():
        rows.append({"mpan": "7001", "group": "ehv", "mic_kva": 9000})
    world.provide(world.west, world.london)
    (problem,) = take(world.review, "determine", world.agent).report["problems"]
    assert problem["file"] == f"{world.part(world.london)} sites.csv"
    assert world.part(world.west).reference in problem["message"]


def test_a_site_reference_means_nothing_outside_its_own_distributors_return(world):
    world.rows[world.west][0]["site"] = "1001"
    world.rows[world.london] = [{"mpan": "7001", "group": "ehv", "mic_kva": 9, "site": "1001"}]
    world.provide(world.west, world.london)
    review = take(world.review, "determine", world.agent)
    assert (review.state, review.groups["ehv"]["sites"]) == ("determined", 3)


def test_a_registered_site_marked_unmetered_gets_no_new_band_and_is_not_listed(world, client):
    lamp, works = make_site(figure=1400), make_site(figure=1400)
    world.publish()
    rows = [{"mpan": works.lead_meter, "group": "hv", "mic_kva": 700}]

    marked = {"mpan": lamp.lead_meter, "class": "unmetered"}
    loaded = world.reallocate(world.west, sites=table(*rows, marked))
    world.reallocate(world.west, sites=table(*rows))
    part = take(world.part(world.west), "issue_lists", world.west)

    told = rows_of(loaded.documents.filter(purpose="changes").last())
    changes = {each["mpan"]: each["change"] for each in told}
    assert changes[lamp.lead_meter] == "Taken out of the bands: unmetered"
    assert queries.billed_history(lamp)[-1].to_date == date(2031, 3, 31)
    listed = rows_of(part.documents.filter(purpose="list").first())
    assert [each["mpan"] for each in listed] == [works.lead_meter]
    client.force_login(world.west)
    assert "Unmetered Supply" in client.get(lamp.get_absolute_url()).text


def test_boundaries_published_after_their_period_began_wait_for_the_next(world, clock):
    # 1,400 kVA is in band 3 up to March 2031, and band 4 on the review's boundaries.
    site = make_site(band=3, figure=1400)
    clock.move_to("2031-04-01 09:00")

    review = world.publish()
    new = row("hv", 1050)
    grown = {"mpan": site.lead_meter, "group": "hv", "mic_kva": 5000}
    world.reallocate(world.west, sites=table(grown, new))

    assert review.applies_from_date == date(2036, 4, 1)
    assert queries.boundaries_for(2031)["hv"].limits == (500, 1100, 2000)
    assert queries.boundaries_for(2036)["hv"].limits == (500, 1000, 1300)
    kept = queries.billed_on(site, date(2031, 4, 1))
    assert (kept.band, kept.figure, kept.to_date) == ("3", 1400, date(2036, 3, 31))
    assert queries.billed_on(queries.find_site(new["mpan"]), date(2031, 4, 1)).band == "2"

    ahead = make_site(billed=[Finding(from_date=date(2036, 4, 1), tariff=Tariff.HV, figure=1400)])
    following = World(2036)
    following.rows[following.london][2]["mic_kva"] = 2600
    following.publish()
    following.reallocate(following.west)
    assert queries.boundaries_for(2036)["hv"].limits == (500, 1400, 2000)
    assert queries.billed_on(ahead, date(2036, 4, 1)).band == "2"


def test_a_distributor_that_is_added_later_counts_toward_the_boundaries(world):
    north = person_at(published_distributor("15"))
    take(world.review, "add_distributor", world.agent, distributor="15")
    assert world.part(north).due_date == world.part(world.west).due_date
    world.rows[north] = [row("hv", 2600, "15")]
    world.provide(north)
    review = world.publish()
    # With four sites, the percentiles lie 1.2, 2.1 and 2.55 of the way along them.
    assert review.groups["hv"]["boundaries"] == [800, 1700, 2150]
