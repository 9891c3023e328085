from disputes.models import Dispute
from tests.support.cases import act
from tests.support.disputes import dispute_in
from tests.support.sites import new_mpan

BILL = {"name": "bill.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.4 invented"}


def test_a_new_customer_fills_in_the_proforma_for_a_site_that_is_not_registered(people, browse):
    tab = browse(people.other_customer, "/disputes/")
    page = tab.page
    tab.check("disputes-none")
    tab.press("Dispute a site's band")
    page.get_by_label("MPAN").fill("22 9999 0000 001")
    tab.press("Continue")
    page.get_by_text("Where to find your MPAN").click()
    tab.check("proforma-mpan-error")
    page.get_by_role("link", name="check digit").click()
    assert page.evaluate("document.activeElement.name") == "mpan"
    page.get_by_label("MPAN").fill(new_mpan())
    tab.press("Continue")

    page.get_by_label("Name or address").fill("Fable Foundry")
    page.get_by_label("High voltage", exact=True).check()
    page.get_by_label("Band 3").check()
    tab.check("proforma-bill")
    tab.press("Continue")
    page.get_by_label("wrong band").check()
    tab.press("Save and finish later")
    tab.check("disputes-draft")
    page.locator(".card").get_by_role("link").click()

    page.get_by_label("first charged wrongly").fill("2022-04-01")
    page.get_by_role("group", name="Which band").get_by_label("Band 2").check()
    tab.check("proforma-claim")
    tab.press("Continue")
    page.get_by_label("Yes, and we could not agree").check()
    tab.press("Continue")
    page.get_by_label("What happened").fill("We wrote twice.")
    tab.press("Continue")
    page.get_by_label("Evidence").set_input_files(BILL)
    tab.press("Continue")
    tab.check("proforma-case-error")
    page.get_by_label("Why should").fill("The capacity has always been 900 kVA.")
    tab.press("Continue")

    assert "bill.pdf" in tab.text
    assert "£90,873.28" in tab.text
    tab.check("proforma-check")
    tab.press("Confirm and send")
    assert f"Its reference is {Dispute.objects.get().reference}" in tab.text
    tab.check("proforma-receipt")


def test_the_two_sides_settle(people, browse):
    dispute = dispute_in("awaiting_response", people)
    act(dispute, "add_note", people.secretariat, note="Chased by telephone.")
    staff = browse(people.secretariat, "/admin/casework/case/", javascript=True)
    staff.check("admin-queue", within=".rb")
    staff.press(dispute.reference)
    staff.check("admin-dispute", within=".rb")

    tab = browse(people.distributor, dispute.get_absolute_url())
    assert "10 Working Days from 21 December, skipping 25 and 28 December and 1 January" in tab.text
    tab.check("dispute-for-distributor")
    tab.press("Offer a settlement")
    tab.check("offer-settlement")
    tab.press("Offer a settlement")

    tab.sign_in(people.customer)
    tab.go("/disputes/")
    tab.check("disputes-list")
    tab.go(dispute.get_absolute_url())
    tab.press("Accept the offer")
    tab.check("accept-settlement")
    tab.press("Accept the offer")
    assert "£90,873.28" in tab.text
    tab.check("dispute-settled")
