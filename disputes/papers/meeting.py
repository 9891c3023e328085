"""A meeting's notice, its hearing pack and its minutes."""

from collections.abc import Iterator

from casework.access import Viewer
from casework.panels import Download, Fact
from casework.queries import case_file
from casework.roles import SUMMARY
from casework.templatetags.british import long_date, long_datetime
from disputes.models import Meeting, MeetingState
from disputes.panels.hearing import ballots_panel, decision_panel
from disputes.panels.meeting import notice_facts
from disputes.papers.dispute import hearing_chapter
from disputes.papers.layout import Chapter, Paper, Section, download
from disputes.parts import MEMBERS_ONLY
from disputes.queries.agenda import Listing, agenda
from disputes.queries.attendance import attenders


def meeting_downloads(viewer: Viewer[Meeting]) -> Iterator[Download]:
    listings = agenda(viewer)
    yield download("meeting-notice.pdf", "Notice and agenda", lambda: _notice(viewer), SUMMARY)
    if heard := [each for each in listings if each.is_readable and not each.is_off]:
        disputes = [each.item.dispute for each in heard]
        yield download(
            "hearing-pack.pdf", "Hearing pack", lambda: _pack(viewer, heard), MEMBERS_ONLY, disputes
        )
    if viewer.case.state == MeetingState.HELD:
        disputes = list({each.item.dispute: None for each in listings if each.is_readable})
        yield download("minutes.pdf", "Minutes", lambda: _minutes(viewer), MEMBERS_ONLY, disputes)


def _notice(viewer: Viewer[Meeting]) -> Paper:
    meeting = viewer.case
    return Paper(
        "Notice of a meeting",
        meeting.title,
        meeting.reference,
        [Chapter("", list(_notice_sections(viewer)))],
        confidential=any(each.viewer for each in agenda(viewer)),
    )


def _notice_sections(viewer: Viewer[Meeting]) -> Iterator[Section]:
    meeting = viewer.case
    callout = "This meeting is cancelled." if meeting.state == MeetingState.CANCELLED else ""
    yield Section(callout=callout, facts=notice_facts(meeting))
    rows = [[str(each.item.number), _name(each), _status(each)] for each in agenda(viewer)]
    yield Section(
        "Agenda",
        "" if rows else "No dispute is on the agenda.",
        header=["Item", "Dispute", "Where it stands"],
        rows=rows,
        widths=[1, 9, 4],
    )
    if meeting.other_business:
        yield Section("Other business", meeting.other_business)
    if viewer.sees(MEMBERS_ONLY):
        yield Section(
            "Papers",
            "A dispute's notice and evidence join a member's hearing pack once the member has "
            "declared, in Reband, that they are independent of it.",
            [Fact("Supporting paper", each.name) for each in case_file.documents(viewer)],
        )


def _pack(viewer: Viewer[Meeting], heard: list[Listing]) -> Paper:
    meeting = viewer.case
    chapters = [
        Chapter("Notice and agenda", list(_notice_sections(viewer)), case_file.documents(viewer)),
        *(hearing_chapter(each.viewer, _heading(each)) for each in heard if each.viewer),
    ]
    subtitle = f"{meeting.title}. Made for {viewer.user} on {long_date(viewer.today)}."
    return Paper("Hearing pack", subtitle, meeting.reference, chapters, indexed=True)


def _minutes(viewer: Viewer[Meeting]) -> Paper:
    meeting = viewer.case
    opening = [
        Section(facts=[*notice_facts(meeting), Fact("Closed", long_datetime(meeting.closed_at))]),
        Section(
            "Attendance",
            header=["Name", "Office", "Attendance"],
            rows=[[each.name, each.office, each.status] for each in attenders(viewer)],
            widths=[2, 3, 1],
        ),
    ]
    chapters = [Chapter("", opening)]
    chapters += [Chapter(_heading(each), list(_minute(each))) for each in agenda(viewer)]
    if meeting.minute_text:
        chapters.append(Chapter("Notes", [Section(text=meeting.minute_text)]))
    return Paper("Minutes", meeting.title, meeting.reference, chapters)


def _minute(listing: Listing) -> Iterator[Section]:
    if vote := listing.decision:
        yield Section(facts=decision_panel(vote).facts)
        yield Section.of(ballots_panel(vote))
    elif listing.is_readable:
        yield Section(text=f"{listing.status}. {listing.item.adjournment_reason}")
    else:
        rest = "The rest of this minute is for members who declared their independence."
        yield Section(text=f"{_status(listing)}. {rest}")


def _heading(listing: Listing) -> str:
    return f"Item {listing.item.number}. {_name(listing)}"


def _name(listing: Listing) -> str:
    return f"{listing.item.dispute}: {listing.parties}" if listing.viewer else "A dispute"


def _status(listing: Listing) -> str:
    return listing.status or ("No longer to be heard" if listing.is_off else "Confidential")
