"""The manual's example as a program for 0.1.0 had to write it. Never bring it up to date."""

from enquiries.models import Enquiry

from casework.actions import action, opening, perform
from casework.api.fields import text
from casework.api.serializers import CaseSerializer
from casework.errors import Refusal
from casework.forms import ActionForm, ProseField, ReasonForm
from casework.kinds import CaseKind, Stage, register
from casework.panels import Panel
from casework.roles import Role
from casework.timers.deadlines import Duty

ANSWER = Duty("answer", "Answer the enquiry", "7.2", [Role.SECRETARIAT], working_days=5)


class QuestionForm(ActionForm):
    question = ProseField(label="Your question")


@opening(Enquiry, by=[Role.CUSTOMER], label="Ask", done="Asked", form=QuestionForm)
def ask(step):
    step.begin(Enquiry(state="asked", title="An enquiry", question=step.data["question"]))
    step.add_party(step.actor, Role.CUSTOMER)
    step.open_deadline(ANSWER)


@action(
    Enquiry,
    by=[Role.SECRETARIAT],
    label="Draft",
    done="Working drafted",
    form=ReasonForm,
    part="working",
    worth_offering=lambda viewer: True,
)
def draft(step):
    given = {"text": step.data["reason"]}
    step.then(lambda: perform(step.case, "keep", user=step.user, now=step.now, given=given))


@action(
    Enquiry,
    by=[Role.SECRETARIAT],
    label="Keep",
    done="Kept",
    part="internal",
    offered=False,
    even_when_closed=True,
)
def keep(step):
    step.case.working = step.given["text"]


def _has_a_question(step):
    if not step.case.question:
        raise Refusal("Nothing was asked.")


@action(
    Enquiry,
    by=[Role.SECRETARIAT],
    label="Answer",
    done="Answered",
    guard=_has_a_question,
    slow_guard=_has_a_question,
)
def answer(step):
    step.close_deadline(ANSWER)
    step.notify(Role.CUSTOMER)


class EnquirySerializer(CaseSerializer):
    parts = {"working": "working"}

    question = text()
    working = text()


@register
class EnquiryKind(CaseKind[Enquiry]):
    model = Enquiry
    slug, path, prefix = "enquiry", "enquiries", "ENQ"
    name, plural = "enquiry", "enquiries"
    serializer = "enquiries.kind.EnquirySerializer"
    stages = {
        "asked": Stage("Asked", "The Secretariat will answer.", (Role.SECRETARIAT,), step=""),
        "answered": Stage("Answered", "The answer is below.", closed=True),
    }

    def may_see(self, viewer, part):
        return viewer.stage.closed if part == "working" else super().may_see(viewer, part)

    def panels(self, viewer):
        yield Panel("The working", text=viewer.case.working, part="working")
