"""Declarations of independence, and the vote (7.14, 7.15)."""

from typing import Any

from casework.actions import Step, action, slow
from casework.errors import Refusal
from casework.roles import Role
from disputes.actions.outcome import reallocate
from disputes.forms import hearing as forms
from disputes.models import Ballot, Declaration, Dispute, State, Vote
from disputes.parts import DECLARATIONS, DELIBERATION, INDEPENDENT
from disputes.queries.ballots import UNDECLARED, Sitting, sitting_of
from disputes.queries.committee import SIDES, is_related_to
from disputes.queries.motions import motion
from schedule32.backdating import Route
from schedule32.voting import Choice, Outcome
from schedule32.working import Working


@action(
    Dispute,
    by=[Role.MEMBER],
    label="Declare my independence or interest",
    done="Declaration recorded",
    paragraph="7.14",
    form=forms.DeclarationForm,
    part=DECLARATIONS,
    states=[State.CONFIRMED, State.LISTED, State.VOTING],
)
def declare_interest(step: Step[Dispute]) -> None:
    """You can read the papers, count toward the quorum and vote only once you have declared that
    you are independent. If that changes, declare again."""
    assert step.user is not None
    independent = step.data["independent"]
    if independent and (party := is_related_to(step.user, step.case)):
        raise Refusal(
            f"You cannot be independent: {party} is a party, and is recorded as your employer or "
            "as related to you.",
            "7.14",
        )
    struck_out = Ballot.objects.filter(
        vote__item__dispute=step.case, vote__item__adjourned_at=None, voter=step.user
    ).exclude(struck_out_at=None)
    if independent and struck_out.exists():
        raise Refusal("Your vote was struck out, so you stand aside until this vote ends.", "7.15")
    Declaration.objects.update_or_create(
        dispute=step.case,
        person=step.user,
        defaults={"independent": independent, "declared_at": step.now},
    )
    step.summary = "Declared independent" if independent else "Declared an interest"
    if step.case.state == State.VOTING:
        _strike_out_void_ballots(step, Sitting(step.case, step.today))


def _is_quorate(step: Step[Dispute]) -> None:
    _require_quorum(sitting_of(step.viewer))


@action(
    Dispute,
    by=[Role.SECRETARIAT],
    label="Open the vote",
    done="Vote opened",
    paragraph="7.15",
    form=forms.OpenVoteForm,
    guards=[slow(_is_quorate)],
    style="primary",
)
def open_vote(step: Step[Dispute]) -> None:
    """From now on the parties can add nothing, and can neither withdraw nor settle."""
    sitting = _require_quorum(sitting_of(step.viewer))
    quorum = _copy_of(sitting)
    Vote.objects.create(item=sitting.item, opened_at=step.now, quorum_at_opening=quorum)
    step.detail = {"quorum": quorum}
    voters = [o.holder for o in sitting.roll.offices if sitting.seated(o.holder_id)]
    step.notify(people=voters, headline="The vote is open")


def _may_vote(step: Step[Dispute]) -> None:
    assert step.user is not None
    if INDEPENDENT not in step.viewer.marks:
        raise Refusal(UNDECLARED, "7.14")
    sitting_of(step.viewer).voter(step.user.pk)


@action(
    Dispute,
    by=[Role.MEMBER],
    label="Cast my vote",
    done="Vote cast",
    paragraph="7.15",
    form=forms.BallotForm,
    part=DELIBERATION,
    states=[State.VOTING],
    guards=[_may_vote],
    style="primary",
)
def vote(step: Step[Dispute]) -> None:
    """You cannot change it afterwards. The parties see the count, but not who voted which way."""
    assert step.user is not None
    sitting = sitting_of(step.viewer)
    _strike_out_void_ballots(step, sitting)
    Ballot.objects.create(
        vote=sitting.item.vote,
        voter=step.user,
        voice=sitting.voter(step.user.pk).voice,
        choice=step.data["choice"],
        cast_at=step.now,
    )


def _outcome(sitting: Sitting) -> Outcome:
    tally = _require_quorum(sitting).tally
    if tally.outcome is None:
        raise Refusal(f"{tally.working.steps[-1]} Wait for a vote, or adjourn.", "7.15")
    return tally.outcome


def _can_be_decided(step: Step[Dispute]) -> None:
    _outcome(sitting_of(step.viewer))


@action(
    Dispute,
    by=[Role.SECRETARIAT],
    label="Close the vote",
    done="Decided by the Disputes Committee",
    paragraph="7.15",
    form=forms.CloseVoteForm,
    guards=[slow(_can_be_decided)],
    style="primary",
)
def close_vote(step: Step[Dispute]) -> None:
    """The result binds both parties and cannot be changed. If the dispute is upheld, the site is
    reallocated and its rebate is worked out at once."""
    sitting = sitting_of(step.viewer)
    _refuse_a_count_that_was_not_seen(step, sitting)
    outcome, record = _outcome(sitting), sitting.item.vote
    _strike_out_void_ballots(step, sitting)
    record.closed_at, record.outcome = step.now, outcome
    record.quorum_at_closing, record.tally = _copy_of(sitting), _count_of(step, sitting)
    record.reasons = step.data["reasons"] or str(sitting.tally.working)
    record.save(update_fields=["closed_at", "outcome", "quorum_at_closing", "tally", "reasons"])
    step.target, step.note = outcome.value, record.reasons
    step.summary = f"{outcome.label} by the Disputes Committee"
    step.detail |= {"quorum": record.quorum_at_closing, "tally": record.tally}
    if outcome is Outcome.UPHELD:
        reallocate(step, route=Route.DISPUTE)
    step.notify(*SIDES, headline="The committee has decided")


def _refuse_a_count_that_was_not_seen(step: Step[Dispute], sitting: Sitting) -> None:
    """The decision is final, and its reasons were written for the count as it then stood."""
    was_overtaken = any(
        event.action == "vote" or "struck_out" in event.detail for event in step.overtaken_by()
    )
    if was_overtaken or step.data["tally"] not in ("", sitting.score):
        raise Refusal(
            f"The count has just changed. It is now {sitting.tally.working.steps[0]} The vote is "
            "still open: check your reasons, and close it again.",
            "7.15",
        )


def _require_quorum(sitting: Sitting) -> Sitting:
    if not sitting.quorum.is_quorate:
        raise Refusal(str(sitting.quorum.working), "7.14")
    return sitting


def _strike_out_void_ballots(step: Step[Dispute], sitting: Sitting) -> None:
    if void := sitting.void_ballots:
        Ballot.objects.filter(pk__in=[each.pk for each in void]).update(struck_out_at=step.now)
        step.detail["struck_out"] = [str(each.voter) for each in void]


def _copy_of(sitting: Sitting) -> dict[str, Any]:
    quorum = sitting.quorum
    offices = {office.holder_id: office.description for office in sitting.roll.offices}
    standings = [
        {"person": one.key, "name": one.name, "office": offices[one.key], "standing": standing}
        for one, standing in quorum.standings
    ]
    return {"standings": standings, **_in_words(quorum.working)}


def _count_of(step: Step[Dispute], sitting: Sitting) -> dict[str, Any]:
    tally = sitting.tally
    return {
        "motion": motion(step.case),
        Choice.FOR: tally.votes_for,
        Choice.AGAINST: tally.votes_against,
        Choice.ABSTAIN: tally.abstentions,
        "ballots": [
            {
                "person": one.voter_id,
                "name": str(one.voter),
                "seat": one.voice,
                "choice": one.choice,
            }
            for one in sitting.ballots
        ],
        **_in_words(tally.working),
    }


def _in_words(working: Working) -> dict[str, list[str]]:
    return {"steps": list(working.steps), "readings": [each.text for each in working.readings]}
