"""What is asked when a dispute is listed, heard and decided (7.13 to 7.15)."""

from collections.abc import Iterable

from django import forms

from casework.forms import ActionForm, ProseField, TermField, YesNoField
from casework.panels import Panel
from claims.panels import parties_panel
from disputes.models import Meeting, MeetingState
from disputes.panels.hearing import motion_panel
from disputes.queries.ballots import sitting_of
from schedule32.voting import Choice
from schedule32.working import in_a_sentence


class _MeetingField(forms.ModelChoiceField):
    default_error_messages = {"invalid_choice": "Choose a meeting that has not closed."}

    def label_from_instance(self, meeting: Meeting) -> str:
        return meeting.title


class ListingForm(ActionForm):
    meeting = _MeetingField(
        Meeting.objects.filter(state=MeetingState.CONVENED).order_by("starts_at"),
        label="Meeting",
        widget=forms.RadioSelect,
    )


class DeclarationForm(ActionForm):
    independent = YesNoField(
        label="Are you independent of this dispute?",
        help_text="You are not if any of these is your employer, or is otherwise related to you.",
        yes="Yes, none of the parties is related to me",
        no="No, I will stand aside",
    )

    def briefing(self) -> Iterable[Panel]:
        yield parties_panel(self.step.viewer)


class OpenVoteForm(ActionForm):
    def briefing(self) -> Iterable[Panel]:
        yield motion_panel(self.step.case)
        yield Panel("Quorum", text=str(sitting_of(self.step.viewer).quorum.working))


class BallotForm(ActionForm):
    choice = TermField(
        Choice,
        label="Your vote",
        choices=[
            (Choice.FOR, "For: reallocate the site"),
            (Choice.AGAINST, "Against: leave it as it is"),
            (Choice.ABSTAIN, "Abstain"),
        ],
        widget=forms.RadioSelect(attrs={"class": "ballot"}),
    )

    def briefing(self) -> Iterable[Panel]:
        yield motion_panel(self.step.case)


class CloseVoteForm(ActionForm):
    reasons = ProseField(
        label="The committee's reasons",
        required=False,
        help_text="Both parties will read them. If you give none, the count stands as the reasons.",
    )
    tally = forms.RegexField(
        r"^[0-9]+-[0-9]+-[0-9]+$",
        required=False,
        widget=forms.HiddenInput,
        help_text="The dispute's tally when you read it. If it has changed, the vote stays open.",
        error_messages={"invalid": "Give the votes for, against and abstaining, such as 2-1-0."},
    )

    def prepare(self) -> None:
        self.sitting = sitting_of(self.step.viewer)
        self.initial["tally"] = self.sitting.score

    def briefing(self) -> Iterable[Panel]:
        sitting = self.sitting
        if waiting := [one.name for one in sitting.yet_to_vote]:
            text = f"{in_a_sentence(waiting)} can still vote, but not once you close."
            yield Panel("Not everyone has voted", text=text, is_warning=True)
        yield Panel("If you close the vote now", text=str(sitting.tally.working))


class AdjournForm(ActionForm):
    reason = ProseField(
        label="Reason", rows=3, required=False, help_text="Both parties will read it."
    )
