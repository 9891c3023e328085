"""Taking an action from a browser: its form, a page at a time where it has pages."""

from contextlib import closing, suppress
from typing import Any
from uuid import UUID, uuid4

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.decorators import method_decorator
from django.views import View
from django.views.decorators.cache import never_cache

from casework import access
from casework.actions import checks, drafts, open_case, perform, reading
from casework.actions.once import already_done, once
from casework.errors import InvalidInput, NoSuchCase, Refusal
from casework.forms import ReceiptForm
from casework.kinds import CaseKind
from casework.models import Case, Draft
from casework.panels import Panel
from casework.views.doors import Door, signed_in
from casework.views.filling import Filling

_CHECK, _RECEIPT = "check", "receipt"


@method_decorator(never_cache, name="dispatch")
class ActionView(View):
    http_method_names = ["get", "head", "post"]

    def get(self, request: HttpRequest, **route: Any) -> HttpResponse:
        return self._answer(**route)

    def post(self, request: HttpRequest, **route: Any) -> HttpResponse:
        return self._answer(**route)

    def _answer(
        self, kind: CaseKind[Any], door: Door, name: str, recording: bool, **lookup: Any
    ) -> HttpResponse:
        self.door, self.recording, self.user = door, recording, signed_in(self.request)
        now = timezone.now()
        viewer = access.find(kind, self.user, timezone.localdate(now), **lookup) if lookup else None
        action = checks.requested_action(kind.actions if viewer else kind.openings, name)
        self.case = viewer.case if viewer else None
        self.step = checks.step_for(kind, action, viewer, self.user, now)
        checks.check_actor(self.step, recording=recording)
        self.draft = self._find_draft()
        if done := self._sent_already():
            return self._leave_for(done)
        if "_discard" in self.request.POST:
            drafts.discard(self.draft)
            messages.success(self.request, "Your draft has been deleted.")
            return redirect(self._way_back())
        try:
            checks.check_state(self.step)
            if recording and (asking := self._ask_for_receipt()):
                return asking
            checks.check_guards(self.step)
            with closing(Filling(self.step, self.draft)) as filling:
                return self._take(filling) if self.request.method == "POST" else self._show(filling)
        except (Refusal, FileNotFoundError) as error:
            # The twin of a double click may have finished, and tidied up, since the look above.
            if done := self._sent_already():
                return self._leave_for(done)
            if isinstance(error, Refusal):
                return self._refuse(error)
            raise

    def _find_draft(self) -> Draft:
        key = uuid4()
        with suppress(ValueError):
            key = UUID(self.request.POST.get("_draft") or self.request.GET.get("draft", ""))
        this = {
            "user_id": self.user.pk,
            "kind": self.step.kind.slug,
            "action": self.step.action.name,
            "case_id": self.case and self.case.pk,
            "is_recorded": self.recording,
        }
        if saved := Draft.objects.filter(key=key).first():
            if any(getattr(saved, name) != value for name, value in this.items()):
                raise Http404
            return saved
        fields, query = self.step.action.form.base_fields, self.request.GET
        hints = {name: query.getlist(name) for name in fields if "\0" not in query.get(name, "\0")}
        return Draft(key=key, answers=hints, **this)

    def _sent_already(self) -> Case | None:
        return already_done(user=self.user, key=str(self.draft.key))

    def _ask_for_receipt(self) -> HttpResponse | None:
        answers, posted = self.draft.answers, self.request.POST
        is_posted = posted.get("_page") == _RECEIPT
        if is_posted:
            answers |= {n: [posted.get(n, "").replace("\0", "")] for n in ReceiptForm.base_fields}
        try:
            checks.take_receipt(self.step, answers)
        except InvalidInput as error:
            form = error.form if is_posted else ReceiptForm(step=self.step)
            return self._render(
                "casework/form.html", form=form, page_key=_RECEIPT, button="Continue"
            )
        if not is_posted:
            return None
        drafts.save_draft(self.draft, self.step.now)
        return redirect(self._url())

    def _show(self, filling: Filling) -> HttpResponse:
        wanted = self._page_number(filling, self.request.GET.get("page"))
        number = wanted or filling.first_unfinished()
        if number is None and filling.is_guided:
            return self._check_page(filling)
        return self._form_page(filling, number or 1, with_errors=False)

    def _take(self, filling: Filling) -> HttpResponse:
        posted = self.request.POST
        if posted.get("_page") == _CHECK:
            return self._send(filling)
        number = self._page_number(filling, posted.get("_page")) or next(iter(filling.pages))
        filling.take(number, posted, self.request.FILES)
        if number not in filling.pages:
            return redirect(self._url())
        if "_remove" in posted or filling.rejected:
            return self._form_page(filling, number, with_errors=bool(filling.rejected))
        if "_later" in posted:
            drafts.save_draft(self.draft, self.step.now)
            messages.success(self.request, "Your answers are saved. Nothing has been sent yet.")
            return redirect(self.door.list_url(self.step.kind))
        if not filling.is_guided:
            return self._send(filling)
        if filling.errors_on(number):
            return self._form_page(filling, number, with_errors=True)
        return redirect(self._url())

    def _send(self, filling: Filling) -> HttpResponse:
        def work() -> Case:
            step, data = self.step, filling.data()
            request = {"user": self.user, "now": step.now, "recording": self.recording}
            done = (
                perform(self.case, step.action.name, data=data, **request)  # type: ignore[arg-type]
                if self.case
                else open_case(step.kind.model, step.action.name, data=data, **request)  # type: ignore[arg-type]
            )
            drafts.discard(self.draft)
            return done.leads_to or done.case

        try:
            case = once(user=self.user, key=str(self.draft.key), fingerprint="", work=work)
        except InvalidInput as error:
            filling.form = error.form  # type: ignore[assignment]
            if filling.is_guided:
                return self._check_page(filling)
            return self._form_page(filling, 1, with_errors=True)
        return self._leave_for(case)

    def _leave_for(self, case: Case) -> HttpResponse:
        is_new = self.case is None or case.pk != self.case.pk
        receipt = f" Its reference is {case.reference}." if is_new else ""
        messages.success(self.request, f"{self.step.action.done}.{receipt}")
        try:
            access.viewer_of(case, self.user, self.step.today)
        except NoSuchCase:
            return redirect(self.door.list_url(self.step.kind))
        return redirect(self.door.case_url(case))

    def _form_page(self, filling: Filling, number: int, *, with_errors: bool) -> HttpResponse:
        pages = filling.pages
        place = list(pages).index(number)
        briefing = list(filling.form.briefing()) if place == 0 else []
        self._note_view(briefing)
        return self._render(
            "casework/form.html",
            briefing=briefing,
            page=pages[number] if filling.is_guided else None,
            page_key=number,
            place=place + 1,
            previous_url=place and self._url(list(pages)[place - 1]),
            button="Continue" if filling.is_guided else self.step.action.label,
            staged=filling.staged,
            form=filling.as_page(number, with_errors=with_errors),
        )

    def _check_page(self, filling: Filling) -> HttpResponse:
        form = filling.form
        sections = [
            (page, self._url(number), filling.answers_on(number))
            for number, page in filling.pages.items()
        ]
        preview = list(form.preview()) if form.is_valid() else []
        self._note_view(preview)
        return self._render("casework/check.html", form=form, sections=sections, preview=preview)

    def _note_view(self, panels: list[Panel]) -> None:
        """Any form may quote its case, in a panel or in the answers that it starts with."""
        if self.case:
            step = self.step
            reading.note_view(step.viewer, step.now, panels, within=step.action.label)

    def _refuse(self, refusal: Refusal) -> HttpResponse:
        fields, posted = self.step.action.form.base_fields, self.request.POST
        typed = [
            (field.label, posted[name])
            for name, field in fields.items()
            if posted.get(name) and not field.widget.is_hidden
        ]
        return self._render("casework/refusal.html", status=409, refusal=refusal, typed=typed)

    def _render(self, template: str, status: int = 200, **context: Any) -> HttpResponse:
        shared = {
            "kind": self.step.kind,
            "action": self.step.action,
            "title": self.step.action.label,
            "step": self.step,
            "case": self.case,
            "original": self.case,
            "draft": self.draft,
            "draft_url": self._url(),
            "way_back": self._way_back(),
        }
        return self.door.render(self.request, template, shared | context, status)

    def _page_number(self, filling: Filling, text: str | None) -> int | None:
        return next((number for number in filling.pages if str(number) == text), None)

    def _url(self, page: int | None = None) -> str:
        return f"{self.request.path}?draft={self.draft.key}" + (f"&page={page}" if page else "")

    def _way_back(self) -> str:
        return self.door.case_url(self.case) if self.case else self.door.list_url(self.step.kind)
