"""The committee's part of a dispute's page: its listing, the quorum and the decision."""

from collections.abc import Iterator

from casework.access import Viewer
from casework.panels import Fact, Panel
from casework.roles import SUMMARY, Role
from casework.templatetags.british import long_datetime
from casework.views.doors import door_for
from disputes.models import Dispute, State, Vote
from disputes.parts import DECLARATIONS, DELIBERATION, INDEPENDENT
from disputes.queries.agenda import UNDECIDED, current_item, decision_on
from disputes.queries.ballots import sitting_of
from disputes.queries.committee import is_related_to
from disputes.queries.motions import motion as motion
from schedule32.quorum import OfficeRole, Standing
from schedule32.voting import Choice, Outcome
from schedule32.working import in_a_sentence

_IN_THE_ROOM = (Standing.SITTING, Standing.UNDECLARED, Standing.STANDS_ASIDE)


def hearing_panels(viewer: Viewer[Dispute]) -> Iterator[Panel]:
    dispute = viewer.case
    if viewer.has(Role.MEMBER) and INDEPENDENT not in viewer.marks:
        yield _why_the_papers_are_closed(viewer)
    if dispute.state in UNDECIDED:
        yield _listing_panel(viewer)
        if viewer.sees(DECLARATIONS):
            yield _quorum_panel(viewer)
    elif vote := decision_on(dispute):
        yield decision_panel(vote)
        yield ballots_panel(vote)


def motion_panel(dispute: Dispute) -> Panel:
    facts = [Fact("Between", dispute.title), Fact("Site", dispute.subject)]
    return Panel("The motion", facts, text=motion(dispute))


def _quorum_panel(viewer: Viewer[Dispute]) -> Panel:
    sitting = sitting_of(viewer)

    def described(key: int, standing: Standing) -> str:
        has_voted = any(ballot.voter_id == key for ballot in sitting.ballots)
        return "Has voted" if has_voted and viewer.sees(DELIBERATION) else standing.label

    offices = {office.holder_id: office.description for office in sitting.roll.offices}
    rows = [
        (one.name, offices[one.key], described(one.key, standing), standing is Standing.SITTING)
        for one, standing in sitting.quorum.standings
        if one.present
        or one.role in (OfficeRole.MEMBER, OfficeRole.APPOINTEE)
        or standing in _IN_THE_ROOM
    ]
    context = {"quorum": sitting.quorum, "rows": rows, "has_begun": sitting.roll.has_begun}
    return Panel("Quorum", template="disputes/quorum.html", context=context, part=DECLARATIONS)


def decision_panel(vote: Vote) -> Panel:
    """Show the decision from the vote's own copy, which no change to the committee can alter."""
    assert vote.tally is not None
    assert vote.quorum_at_closing is not None

    def who(standing: Standing) -> list[str]:
        everyone = (vote.quorum_at_closing or {})["standings"]
        return [
            f"{one['name']} ({one['office']})" for one in everyone if one["standing"] == standing
        ]

    count = " ".join(vote.tally["steps"])
    readings = [*vote.quorum_at_closing["readings"], *vote.tally["readings"]]
    facts = [
        Fact("Decision", Outcome(vote.outcome).label),
        Fact("Decided", long_datetime(vote.closed_at)),
        Fact("Motion", vote.tally["motion"]),
        Fact("Votes", count),
        Fact(
            "Reasons",
            "No more than the count was given." if vote.reasons == count else vote.reasons,
        ),
        Fact("Sitting at the close", "\n".join(who(Standing.SITTING))),
        Fact("Stood aside", "\n".join(who(Standing.STANDS_ASIDE))),
        Fact("How we read the rules", "\n".join(readings)),
    ]
    return Panel("The committee's decision", facts)


def ballots_panel(vote: Vote) -> Panel:
    ballots = (vote.tally or {})["ballots"]
    facts = [
        Fact(choice.label, in_a_sentence([b["name"] for b in ballots if b["choice"] == choice]))
        for choice in Choice
    ]
    return Panel(
        "Who voted which way", facts, text="The parties do not see this.", part=DELIBERATION
    )


def _listing_panel(viewer: Viewer[Dispute]) -> Panel:
    item = current_item(viewer.case)
    is_invited = viewer.has(Role.MEMBER, *viewer.kind.overseers)
    url = door_for(viewer.user).case_url(item.meeting) if is_invited else ""
    facts = [
        Fact("Meeting", long_datetime(item.meeting.starts_at), url),
        Fact("Item on the agenda", item.number),
    ]
    return Panel("The hearing", facts, part=SUMMARY)


def _why_the_papers_are_closed(viewer: Viewer[Dispute]) -> Panel:
    assert viewer.user is not None
    dispute = viewer.case
    if party := is_related_to(viewer.user, dispute):
        text = f"You are recorded as related to {party}, so you stand aside from this dispute."
    elif dispute.declarations.filter(person=viewer.user).exists():
        text = "You have declared an interest, so you stand aside from this dispute."
    elif dispute.state in (State.CONFIRMED, *UNDECIDED):
        text = "Declare that you are independent of the parties, and the papers will open to you."
    else:
        text = "You did not declare your independence of this dispute while it was open."
    return Panel("Your independence", text=text, part=SUMMARY, is_warning=True)
