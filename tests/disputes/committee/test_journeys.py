from casework.pdf import render_pdf
from disputes.models import Dispute, Meeting
from tests.support.browser import DESKTOP, PHONE
from tests.support.cases import make_person
from tests.support.disputes import site_for

ADMIN = {"within": ".rb"}


def take(tab, label, picture=None, **scope):
    """An action whose form needs no answers."""
    tab.press(label)
    if picture:
        tab.check(picture, **scope)
    tab.press(label)


def send_the_notice(tab, mpan):
    page = tab.page
    tab.press("Dispute a site's band")
    page.get_by_label("MPAN").fill(mpan)
    tab.press("Continue")
    page.get_by_label("wrong band").check()
    tab.press("Continue")
    page.get_by_label("first charged wrongly").fill("2022-04-01")
    page.get_by_role("group", name="Which band").get_by_label("Band 2").check()
    tab.press("Continue")
    page.get_by_label("Yes, and we could not agree").check()
    tab.press("Continue")
    page.get_by_label("What happened").fill("We wrote twice, and they would not look again.")
    tab.press("Continue")
    page.get_by_label("Why should").fill("Our Connection Agreement has always said 900 kVA.")
    agreement = render_pdf("pdf/demo_evidence.typ", {"title": "Connection Agreement"})
    upload = {"name": "agreement.pdf", "mimeType": "application/pdf", "buffer": agreement}
    page.get_by_label("Evidence").set_input_files(upload)
    tab.press("Continue")
    tab.press("Confirm and send")


def test_a_notice_becomes_a_rebate_of_90_873_28(people, committee, browse):
    tab = browse(people.customer, "/disputes/")
    page = tab.page
    send_the_notice(tab, site_for(people, name="Example Bakery").lead_meter)
    dispute = Dispute.objects.get()
    here = dispute.get_absolute_url()

    def become(user, path):
        tab.sign_in(user)
        tab.go(path)

    staff = browse(people.secretariat, "/admin/casework/case/", javascript=True)
    staff.press(dispute.reference)
    in_admin = staff.page.url
    take(staff, "Issue the notice", "journey-01-issue", **ADMIN)

    become(people.distributor, here)
    tab.press("Answer the notice")
    page.get_by_label("Why should the site stay").fill("Our records have always shown 1,500 kVA.")
    tab.check("journey-02-answer")
    tab.press("Answer the notice")

    staff.go(in_admin)
    take(staff, "Issue the whole notice")
    become(people.customer, here)
    tab.check("journey-03-whole-notice")
    take(tab, "Confirm: go to the committee")

    staff.go("/admin/disputes/meeting/")
    staff.press("Convene a meeting")
    staff.page.get_by_label("Date and time").fill("2026-12-21T14:00")
    staff.page.get_by_label("Venue").fill("Room 1, Invented House")
    staff.page.get_by_label(dispute.reference).check()
    staff.check("journey-04-convene", **ADMIN)
    staff.press("Convene a meeting")
    meeting_in_admin, meeting = staff.page.url, Meeting.objects.get().get_absolute_url()

    for member in committee.quorum:
        is_last = member == committee.quorum[-1]
        if is_last:
            staff.go(in_admin)
            assert "it needs a member elected by Suppliers" in staff.text
            staff.check("journey-05-not-quorate", **ADMIN)
        become(member, meeting)
        take(tab, "Record that I am here")
        assert "900 kVA" not in tab.text
        if is_last:
            tab.check("journey-06-undeclared")
        with page.expect_navigation():
            page.get_by_role("link", name="Declare whether you are independent").click()
        page.get_by_label("Yes, none of the parties").check()
        if is_last:
            tab.check("journey-07-declare")
        tab.press("Declare my independence or interest")

    staff.go(meeting_in_admin)
    staff.check("journey-08-meeting", **ADMIN)
    take(staff, "Open the vote")

    for member, choice in zip(committee.quorum, ("For", "Against", "For"), strict=True):
        is_last = member == committee.quorum[-1]
        become(member, meeting)
        assert all(words in tab.text for words in ("900 kVA", "1,500 kVA", "£90,873.28", "Quorate"))
        if is_last:
            tab.check("journey-09-vote-open")
        tab.press("Cast my vote")
        label = page.get_by_text(f"{choice}: ")
        if is_last:
            tab.check("journey-10-ballot")
        page.set_viewport_size(PHONE)
        assert label.bounding_box()["height"] >= 44, "A thumb must be able to hit it."
        label.click()
        tab.press("Cast my vote")
        page.set_viewport_size(DESKTOP)

    staff.go(in_admin)
    staff.press("Close the vote")
    assert "2 for, 1 against" in staff.text
    staff.page.get_by_label("reasons").fill("The Connection Agreement settles it.")
    staff.check("journey-11-close-vote", **ADMIN)
    staff.press("Close the vote")
    staff.go(meeting_in_admin)
    take(staff, "Close the meeting")
    assert "Minutes (PDF)" in staff.text

    become(people.customer, here)
    assert "The Connection Agreement settles it." in tab.text
    tab.check("journey-12-upheld")
    with page.expect_download() as letter:
        page.get_by_role("link", name="Decision letter").click()
    assert letter.value.suggested_filename == f"{dispute.reference}-decision-letter.pdf"
    tab.press(dispute.sequels.get().reference)
    assert "£90,873.28" in tab.text
    tab.check("journey-13-statement")


def test_the_secretariat_fills_a_vacant_seat(people, committee, browse):
    newcomer = make_person("Nell Newcomer")
    staff = browse(people.secretariat, "/admin/committee/", javascript=True)
    staff.press("Sue Member 3")
    staff.press("Record a removal or resignation")
    staff.page.get_by_label("They resigned").check()
    staff.press("Record a removal or resignation")
    staff.check("office-vacated", **ADMIN)
    staff.press("See every seat")
    staff.check("committee-vacancy", **ADMIN)
    staff.press("Record who fills it : Elected member, Suppliers seat 3")
    staff.page.get_by_label("e-mail").fill(newcomer.email)
    staff.page.get_by_label("First day").fill("2026-12-21")
    staff.page.get_by_label("Last day").fill("2028-12-20")
    staff.check("office-election", **ADMIN)
    staff.press("Record an election")

    tab = browse(newcomer, "/committee/")
    assert "Suppliers seat 3 Nell Newcomer 21 December 2026 to 20 December 2028" in tab.text
    tab.check("committee")
