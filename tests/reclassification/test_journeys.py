from rebates.models import Statement
from reclassification.models import Application, Reclassification
from tests.support.reclassification import apply_for, large_site
from tests.support.sites import new_mpan


def attach(tab, label):
    file = {"name": "signed.txt", "mimeType": "text/plain", "buffer": b"Signed."}
    tab.page.get_by_label(label).set_input_files(file)


def answer(tab, **labelled):
    for label, text in labelled.items():
        tab.page.get_by_label(label).first.fill(text)
    tab.press("Continue")


def switch(tab, user, case):
    tab.sign_in(user)
    tab.go(case.get_absolute_url())


def take(tab, label):
    tab.press(label)
    tab.press(label)


def test_an_application_is_saved_previewed_approved_and_paid(people, browse):
    site = large_site(people)
    tab = browse(people.customer, "/check/?tariff=hv&gsp_group=_L&now=1100&allocated_on=2400")
    tab.press("Apply for a new band")
    answer(tab, MPAN=site.lead_meter)
    assert tab.page.get_by_label("The agreed capacity has changed").is_checked()
    tab.press("Continue")
    assert "The figure on which the site was banded" not in tab.text
    tab.page.get_by_label("What has changed at the site").fill("Two lines have closed.")
    tab.press("Save and finish later")
    tab.page.locator("a[href*='draft=']").first.click()
    assert "consumption history" not in tab.text
    attach(tab, "The signed Connection Agreement")
    tab.press("Continue")
    assert "6.2(a)" in tab.text
    tab.check("application-documents")
    attach(tab, "A signed letter")
    tab.press("Continue")
    # 1,383.06p a day, for 365 days and for 11.
    for shown in (
        "−54.17%",
        "6.3) Yes",
        "Band 2, HV",
        "£5,048.17 a year less",
        "£152.14",
    ):
        assert shown in tab.text
    tab.check("application-preview")
    tab.press("Confirm and send")
    assert "the target is Sunday 21 March 2027" in tab.text

    case = Application.objects.get()
    switch(tab, people.distributor, case)
    tab.check("application-with-the-distributor")
    tab.press("Ask for more information")
    tab.page.get_by_label("What do you need?").fill("Please send a signed letter.")
    tab.press("Ask for more information")
    switch(tab, people.customer, case)
    tab.press("Send information or documents")
    assert "Please send a signed letter" in tab.text
    attach(tab, "A signed letter")
    tab.press("Send information or documents")
    switch(tab, people.distributor, case)
    tab.press("Approve")
    tab.check("application-approve")
    tab.press("Approve")
    switch(tab, people.customer, case)
    tab.check("application-approved")
    tab.press(Statement.objects.get().reference)
    assert "£152.14" in tab.text


def test_a_refused_application_becomes_a_dispute_that_ends_in_a_statement(people, browse):
    case = apply_for(large_site(people), people.customer)
    tab = browse(people.distributor, case.get_absolute_url())
    tab.press("Refuse")
    tab.page.get_by_label("Your reasons").fill("That is not a change of use.")
    tab.press("Refuse")
    switch(tab, people.customer, case)
    tab.press("Dispute this decision")
    tab.check("referral")
    tab.press("Dispute this decision")
    for carried in ("Two production lines", "That is not a change of use.", "agreement.txt"):
        assert carried in tab.text
    tab.check("referred-dispute")

    dispute = case.sequels.get()
    switch(tab, people.secretariat, dispute)
    take(tab, "Issue the notice")
    switch(tab, people.distributor, dispute)
    take(tab, "Offer a settlement")
    switch(tab, people.customer, dispute)
    take(tab, "Accept the offer")
    tab.press(Statement.objects.get().reference)
    assert "£152.14" in tab.text


def test_a_certificate_is_accepted_paid_and_later_ended(people, browse):
    site = large_site(people)
    tab = browse(people.supplier, "/reclassifications/")
    tab.check("reclassifications")
    tab.press("Give a certificate")
    answer(tab, MPAN=site.lead_meter)
    tab.page.get_by_label("Electricity storage").check()
    tab.page.get_by_label("Yes, treat it as both").check()
    tab.press("Continue")
    tab.press("Continue")
    assert "an import meter and an export meter (paragraph 8.2)" in tab.text
    answer(tab, Export=new_mpan())
    tab.page.get_by_label("I certify as follows. The site stores").check()
    tab.check("certificate-declaration")
    answer(tab, signing="Sunil Mockup", position="Head of settlement")
    tab.press("Confirm and send")
    assert "due by Sunday 31 January 2027" in tab.text

    case = Reclassification.objects.get()
    switch(tab, people.distributor, case)
    take(tab, "Accept")
    tab.press("Tell the Registrants")
    tab.page.get_by_label("The export Registrant").select_option(label="Pretend Energy Ltd")
    tab.check("certificate-tell-registrants")
    tab.press("Tell the Registrants")
    tab.check("certificate-reclassified")
    tab.press(Statement.objects.get().reference)
    assert "£196.18" in tab.text  # 11 × 1,783.41p

    switch(tab, people.distributor, case)
    tab.press("Report that it no longer qualifies")
    tab.press("Continue")
    answer(tab, When="2026-12-21", changed="Offices were added.")
    tab.press("Confirm and send")
    tab.press("Put the site in a band")
    answer(tab, Maximum="900\n1,100")
    tab.press("Continue")
    assert "averaged 1,000 kVA over 2 months" in tab.text
    tab.check("return-preview")
    tab.press("Confirm and send")
    assert "£44.04" in tab.text  # 11 × 400.35p


def test_a_reclassification_of_2021_is_entered_and_the_distributors_band_stands(people, browse):
    site = large_site(people)
    tab = browse(people.distributor, "/transitional-reclassifications/")
    tab.press("Record a reclassification of 2021")
    tab.page.get_by_label("MPAN").fill(site.lead_meter)
    tab.page.get_by_label("High voltage", exact=True).check()
    tab.page.get_by_label("Band 3").check()
    tab.press("Record a reclassification of 2021")
    tab.press("Record the notice to the Registrants")
    tab.page.get_by_label("When were").fill("2021-09-02")
    tab.page.get_by_label("The import Registrant").select_option(label="Mockup Power Ltd")
    tab.press("Record the notice to the Registrants")
    take(tab, "Close with the distributor’s band")
    for shown in (
        "The band to use: Band 3",
        "It has Band 4 from 1 April 2022",
        "Late: the last day",
    ):
        assert shown in tab.text
    tab.check("transitional")
