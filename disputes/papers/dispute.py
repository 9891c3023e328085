"""The Dispute Notice, the hearing pack and the decision letter."""

from collections.abc import Iterator

from casework.access import Viewer
from casework.models import Document
from casework.panels import Download, Fact
from casework.queries import case_file
from casework.roles import DETAILS, INTERNAL
from casework.templatetags.british import long_date
from claims.known import known_to
from claims.panels import parties_panel
from claims.queries import REGISTER
from disputes.models import Dispute, State
from disputes.panels.dispute import case_panels, claim_panel
from disputes.panels.hearing import decision_panel, motion
from disputes.papers.layout import Chapter, Paper, Section, download
from disputes.parts import CLAIMANT, DELIBERATION, NOTICE, SETTLEMENT
from disputes.queries.agenda import DECIDED, decision_on
from rebates.queries.extracts import Extract
from rebates.queries.outcomes import statement_of
from schedule32.backdating import Route

# Left out even for a reader who may see them, since papers are made to be handed on.
_NO_PART_OF_THE_NOTICE = (CLAIMANT, SETTLEMENT, INTERNAL)


def dispute_downloads(viewer: Viewer[Dispute]) -> Iterator[Download]:
    dispute = viewer.case
    if dispute.notice_date:
        yield download("dispute-notice.pdf", "Dispute Notice", lambda: _notice(viewer), NOTICE)
    if dispute.confirmed_date:
        yield download("hearing-pack.pdf", "Hearing pack", lambda: _pack(viewer), DELIBERATION)
    if dispute.state in DECIDED:
        yield download("decision-letter.pdf", "Decision letter", lambda: _letter(viewer), DETAILS)


def hearing_chapter(viewer: Viewer[Dispute], title: str) -> Chapter:
    dispute = viewer.case
    opening = [Section(callout=f"The motion. {motion(dispute)}"), *_at_stake(viewer)]
    return Chapter(
        title, [*opening, *_notice_sections(viewer), *_banding(viewer)], _evidence(viewer)
    )


def _notice(viewer: Viewer[Dispute]) -> Paper:
    dispute = viewer.case
    evidence = Section(
        "Evidence",
        header=["File", "What it is", "Added", "SHA-256"],
        widths=[4, 3, 3, 5],
        rows=[[d.name, d.label, long_date(d.added_at), d.sha256] for d in _evidence(viewer)],
    )
    chapter = Chapter("", [*_notice_sections(viewer), evidence])
    subtitle = f"{dispute.title}. As it stands on {long_date(viewer.today)}."
    return Paper("Dispute Notice", subtitle, dispute.reference, [chapter])


def _pack(viewer: Viewer[Dispute]) -> Paper:
    dispute = viewer.case
    chapter = hearing_chapter(viewer, f"Dispute {dispute.reference}")
    subtitle = f"{dispute.title}. Made for {viewer.user} on {long_date(viewer.today)}."
    return Paper("Hearing pack", subtitle, dispute.reference, [chapter], indexed=True)


def _letter(viewer: Viewer[Dispute]) -> Paper:
    dispute, vote = viewer.case, decision_on(viewer.case)
    assert vote is not None
    verdict = "upheld" if dispute.state == State.UPHELD else "did not uphold"
    sections = [
        Section(
            callout=f"On {long_date(vote.closed_at)} the Disputes Committee {verdict} the dispute "
            f"about {dispute.subject}.",
            facts=parties_panel(viewer).facts,
        ),
        Section.of(decision_panel(vote)),
        _what_follows(dispute),
        Section(
            text="The decision is binding under the DCUSA (Schedule 32, paragraph 7.15). It takes "
            "away none of the Customer's statutory rights.\n\n"
            "The Secretariat, for the Disputes Committee"
        ),
    ]
    subtitle = f"To {dispute.title}"
    return Paper("Decision letter", subtitle, dispute.reference, [Chapter("", sections)])


def _what_follows(dispute: Dispute) -> Section:
    if (statement := statement_of(dispute)) is None:
        return Section("What happens next", "The site stays in its band, and no rebate is due.")
    extract = Extract(statement)
    facts = [
        Fact(label, text) for label, text in extract.facts if label in ("Band change", "Period")
    ]
    return Section(
        "What happens next",
        "The change is billed from the next billing period. Any rebate goes to the site's "
        f"Registrant, which is usually its Supplier (paragraph 7.17). {extract.headline}",
        [*facts, Fact("Statement", statement.reference)],
    )


def _notice_sections(viewer: Viewer[Dispute]) -> Iterator[Section]:
    dispute = viewer.case
    yield Section.of(parties_panel(viewer))
    yield Section.of(claim_panel(dispute))
    for panel in case_panels(viewer):
        if viewer.sees(panel.part) and panel.part != REGISTER:
            yield Section.of(panel)
    dates = [
        Fact("Notice received (7.3)", dispute.notice_date),
        Fact("Issued to the distributor (7.4)", dispute.issued_date),
        Fact("Answered (7.4)", dispute.response_date),
        Fact("Whole notice issued (7.5)", dispute.whole_notice_date),
        Fact("Confirmed (7.5)", dispute.confirmed_date),
    ]
    yield Section("Dates", facts=dates)


def _banding(viewer: Viewer[Dispute]) -> Iterator[Section]:
    """Once decided, the register tells of the decision and not of what was disputed."""
    for panel in () if viewer.stage.closed else case_panels(viewer):
        if (story := panel.context.get("story")) and story.current:
            yield Section(panel.title, str(story.current.working))


def _at_stake(viewer: Viewer[Dispute]) -> Iterator[Section]:
    decision = viewer.case.decision(viewer.today, Route.DISPUTE)
    if not viewer.stage.closed and (rebate := known_to(viewer).estimate(decision)):
        estimate = f"{rebate.summary} This is an estimate, as if it were decided today."
        yield Section("What is at stake", "\n\n".join([estimate, *rebate.warnings]))


def _evidence(viewer: Viewer[Dispute]) -> list[Document]:
    return [each for each in case_file.documents(viewer) if each.part not in _NO_PART_OF_THE_NOTICE]
