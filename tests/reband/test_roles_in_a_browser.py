"""The roles and pages that no kind of case's own journey reaches. No script runs in any of them."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from disputes.models import Dispute
from reband.desk.sidebar import sections
from rebates.models import Statement
from tests.support.cases import act
from tests.support.committee import convene, heard, make_committee, make_office
from tests.support.disputes import CUSTOMER_CASE, dispute_in


def key_to(tab, name):
    """Press Tab until the control of that name has the focus, which must show."""
    for _ in range(60):
        tab.page.keyboard.press("Tab")
        focused = tab.page.locator(":focus")
        if focused.count() and focused.inner_text().strip() == name:
            expect(focused).to_be_in_viewport()
            expect(focused).not_to_have_css("outline-style", "none")
            return
    pytest.fail(f"The Tab key never reaches “{name}” on {tab.page.url}.")


def enter(tab, name):
    key_to(tab, name)
    with tab.page.expect_navigation():
        tab.page.keyboard.press("Enter")


def test_a_visitor_finds_the_rules_and_is_helped_past_errors(browse, people, monkeypatch):
    tab = browse(path="/")
    tab.check("welcome")
    tab.press("How we apply the rules")
    tab.check("rules")
    tab.sign_in(people.customer)
    tab.go("/disputes/DSP-NOSUCH/", status=404)
    tab.check("404")
    tab.go(reverse("review-open", args=["start"]), status=403)
    tab.check("403")
    monkeypatch.setattr("reband.home.views.awaiting", lambda *_: 1 / 0)
    tab.go("/", status=500)
    assert "The fault is ours" in tab.text
    tab.check("500")


def test_a_customer_confirms_and_subscribes_by_keyboard_alone(browse, people):
    dispute = dispute_in("awaiting_confirmation", people)
    tab = browse(people.customer, "/")
    assert "7 January 2027" in tab.text
    tab.check("home")
    key_to(tab, "Skip to main content")
    tab.page.keyboard.press("Enter")
    enter(tab, dispute.subject)
    assert "from 21 December, skipping 25 and 28 December and 1 January" in tab.text
    expect(tab.page.locator(".banner .button")).to_have_text(["Confirm: go to the committee"])
    enter(tab, "Confirm: go to the committee")
    enter(tab, "Confirm: go to the committee")
    assert dispute.reloaded().state == "confirmed"

    assert "Private networks" not in tab.text
    key_to(tab, "More")
    tab.page.keyboard.press("Enter")
    tab.check("menu-open")
    enter(tab, "Private networks")
    enter(tab, "Home")
    enter(tab, "Put your deadlines and meetings in your calendar")
    enter(tab, "Make my calendar’s address")
    assert ".ics" in tab.text
    tab.check("calendar")


def test_the_supplier_the_authority_and_an_observer_each_see_their_share(browse, people):
    dispute, _ = heard("upheld", people, make_committee())
    statement = act(Statement.objects.get(), "issue", people.distributor)

    tab = browse(people.supplier, "/")
    tab.press("Statements")
    tab.check("supplier-statements")
    tab.press(statement.subject)
    assert "£90,873.28" in tab.text
    tab.go(dispute.get_absolute_url(), status=404)

    tab.sign_in(people.authority)
    tab.go("/")
    tab.press("Disputes")
    tab.press(dispute.subject)
    assert CUSTOMER_CASE in tab.text
    tab.press("Panel report")
    assert "Upheld" in tab.text
    tab.check("panel-report")

    make_office("Observer", "observer", holder=people.consumer_body, appointed_by="consumer-body")
    meeting = convene(people, dispute_in("confirmed", people))
    tab.sign_in(people.consumer_body)
    tab.go(meeting.get_absolute_url())
    tab.press("Record that I am here")
    tab.press("Record that I am here")
    assert "Example Foods" not in tab.text
    assert meeting.attendances.filter(person=people.consumer_body).exists()
    tab.check("observer-meeting")


def test_the_secretariat_works_from_the_dashboard_and_the_queue(browse, people, clock, rf):
    late, other = dispute_in("submitted", people), dispute_in("negotiating", people)
    clock.move_to("2027-01-04 10:00")
    tab = browse(people.secretariat, "/admin/")
    tab.check("dashboard")
    tab.press("1 Overdue")
    assert (late.reference in tab.text, other.reference in tab.text) == (True, False)
    tab.check("queue-filtered")
    tab.press("Show all")
    tab.page.get_by_label("Reference, name or MPAN").fill(late.reference)
    tab.press("Find")
    tab.press(late.reference)
    trail = tab.page.get_by_label("Breadcrumb").get_by_role("listitem")
    expect(trail).to_have_text(["Cases", "Disputes", late.reference])
    tab.press("Issue the notice")
    tab.press("Issue the notice")
    assert Dispute.objects.get(pk=late.pk).state == "awaiting_response"

    tab.go("/admin/casework/message/")
    assert "4 January 2027 at 10:00" in tab.text
    tab.page.set_viewport_size({"width": 360, "height": 740})
    tab.page.get_by_text("Menu", exact=True).click()
    labels = [item["title"] for group in sections(rf.get("/")) for item in group["items"]]
    assert all(label in tab.text for label in labels)


@pytest.mark.parametrize(
    ("state", "who", "explained"),
    [
        ("awaiting_response", "customer", ["Confirm: go to the committee"]),
        (
            "awaiting_response",
            "secretariat",
            ["Issue the whole notice", "Put on a meeting's agenda"],
        ),
        ("awaiting_confirmation", "customer", []),
        ("responded", "distributor", []),
        ("withdrawn", "customer", []),
    ],
)
def test_a_page_explains_only_barred_actions_and_the_next(people, client, state, who, explained):
    client.force_login(getattr(people, who))
    page = client.get(dispute_in(state, people).get_absolute_url())
    assert [label for label, _ in page.context["why_not"]] == explained
