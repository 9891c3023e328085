"""What a refused applicant can add when taking the refusal to the committee."""

from collections.abc import Iterator
from functools import cached_property

from casework.forms import ActionForm, EvidenceField, ProseField, TermField
from casework.panels import Fact, Panel
from disputes.queries.referral import Referral, referral_of
from schedule32.terms import Band


class ReferralForm(ActionForm):
    band_sought = TermField(
        Band,
        choices=[choice for choice in Band.choices() if choice[0] != Band.NONE],
        label="Which band should the site be in?",
    )
    case = ProseField(label="Why is the distributor wrong?", required=False)
    evidence = EvidenceField(
        label="More evidence",
        error_messages={"required": "A Dispute Notice needs evidence (paragraph 7.3(b))."},
    )

    needed_when = {"band_sought": lambda form: form.referral.band is None}

    @cached_property
    def referral(self) -> Referral:
        return referral_of(self.step.case, today=self.step.today)

    def prepare(self) -> None:
        self.fields["evidence"].required = not self.referral.has_evidence

    def briefing(self) -> Iterator[Panel]:
        referral = self.referral
        facts = [
            Fact("Band sought", referral.band and referral.band.label),
            Fact("Any rebate runs from", referral.received_date),
            Fact("Your case so far", referral.case),
            Fact("Documents", "\n".join(each.name for each in referral.documents)),
            Fact("The distributor’s reasons", self.step.case.reasons),
        ]
        yield Panel("What is carried over", facts)
