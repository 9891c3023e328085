from datetime import date

from django.urls import reverse
from django.utils import timezone

from casework.timers.sweep import run_timers
from tests.support.statements import change_registrant, decide, site_of, site_with_two_suppliers


def test_a_statement_is_checked_issued_paid_and_supplemented(browse, people):
    site = site_with_two_suppliers(people, gsp_group="_H")
    statement = decide(site, since=date(2023, 4, 1))
    waiting = decide(site_of(people, tariff="ehv", name="Invented Smelter"))
    page = statement.get_absolute_url()

    tab = browse(people.customer, page)
    assert "needs red, amber and green consumption" in tab.text
    for _ in ("2025/26", "2026/27"):
        tab.press("Give consumption")
        for colour in ("Red", "Amber", "Green"):
            tab.page.get_by_label(f"{colour} kWh").fill("100,000")
        tab.press("Give consumption")
    # (0.752 - 0.435 + 0.377 - 0.191) x 100,000 pence.
    assert "£503.00 higher in the correct band" in tab.text
    tab.check("statement-calculated")

    tab.sign_in(people.distributor)
    tab.go(waiting.get_absolute_url())
    tab.check("statement-waiting")
    tab.press("Load the missing charges")
    tab.go(page)
    tab.press("Issue the statement")
    tab.check("statement-issue")
    tab.press("Issue the statement")
    tab.press("Record a credit note")
    tab.page.get_by_label("Credit note reference").fill("CN-1001")
    tab.press("Record a credit note")
    tab.check("statement-credit-note")
    tab.page.get_by_label("Mockup Power Ltd").check()
    tab.press("Record a credit note")
    assert "£3,275.79 settled with Mockup Power Ltd by CN-1001" in tab.text

    change_registrant(site, people.supplier, date(2023, 10, 1), date(2023, 10, 31))
    run_timers(timezone.now())
    tab.press("Ledger")
    tab.check("ledger")
    tab.press("Band changes for the next billing period")
    assert site.lead_meter in tab.text
    tab.check("band-changes")

    tab.sign_in(people.other_supplier)
    tab.go(statement.supplements.get().get_absolute_url())
    assert "Taken back" in tab.text
    tab.check("statement-supplement-registrant")

    tab = browse(people.secretariat, reverse("admin:rebates_share_changelist"), javascript=True)
    tab.check("admin-ledger", within=".rb")
    tab.press(statement.reference)
    tab.check("admin-statement", within=".rb")
