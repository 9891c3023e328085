"""Someone's progress through an action's form: its pages, their answers and their files."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django import forms
from django.core.files import File
from django.forms.utils import ErrorDict
from django.utils.datastructures import MultiValueDict

from casework.actions import drafts
from casework.actions.step import Step
from casework.forms.base import ActionForm, Page, as_form_data
from casework.forms.uploads import CheckedFile, EvidenceField
from casework.models import Draft, DraftFile
from schedule32.working import long_date

_SEEN = "_pages_seen"


@dataclass(frozen=True)
class Answer:
    label: str
    text: str
    errors: list[str]


class Filling:
    def __init__(self, step: Step[Any], draft: Draft) -> None:
        self.step, self.draft = step, draft
        self.rejected: dict[str, list[str]] = {}
        self.opened: list[File[Any]] = []
        self.rebuild()

    def rebuild(self) -> None:
        self.staged: list[DraftFile] = list(self.draft.files.all()) if self.draft.pk else []
        self.form = self._form(self._data())
        if self.form.unneeded:
            self.form = self._form(self.data())

    @property
    def is_guided(self) -> bool:
        return bool(self.form.pages)

    @property
    def pages(self) -> dict[int, Page]:
        """Numbered as declared, less those with nothing to ask."""
        declared = self.form.pages or [Page(self.step.action.label, list(self.form.fields))]
        pages = {
            number: Page(page.title, self._asked(page), page.intro, page.template)
            for number, page in enumerate(declared, start=1)
        }
        return {number: page for number, page in pages.items() if page.fields or not self.is_guided}

    def data(self) -> dict[str, list[Any]]:
        """What is sent. An answer that a later choice has made needless is left behind."""
        return {name: v for name, v in self._data().items() if name not in self.form.unneeded}

    def has_seen(self, number: int) -> bool:
        return str(number) in self.draft.answers.get(_SEEN, [])

    def first_unfinished(self) -> int | None:
        return next((n for n in self.pages if not self.has_seen(n) or self.errors_on(n)), None)

    def errors_on(self, number: int) -> dict[str, Any]:
        names = self.pages[number].fields
        for name, faults in self.rejected.items():
            self.form.errors[name] = self.form.error_class(faults, renderer=self.form.renderer)
        return {name: self.form.errors[name] for name in names if name in self.form.errors}

    def take(self, number: int, posted: Any, uploads: "MultiValueDict[str, Any]") -> None:
        """Keep a page's answers, right or wrong, and each of its files that is acceptable."""
        answers, fields = self.draft.answers, self.form.fields
        page = (self.form.pages or [self.pages[number]])[number - 1]
        names = [name for name in page.fields if name in fields]
        for name in names:
            answers[name] = [text.replace("\0", "") for text in posted.getlist(name)]
        answers[_SEEN] = sorted({*answers.get(_SEEN, []), str(number)})
        files = [(name, file) for name in names for file in uploads.getlist(name)]
        if self.is_guided or files or self.draft.pk:
            drafts.save_draft(self.draft, self.step.now)
        drafts.remove_files(each for each in self.staged if str(each.pk) == posted.get("_remove"))
        for name, file in files:
            if isinstance(field := fields[name], EvidenceField):
                self._stage(name, field, file)
        self.rebuild()

    def as_page(self, number: int, *, with_errors: bool) -> ActionForm:
        """The form cut down to one page, for display only."""
        form, names = self.form, self.pages[number].fields
        errors = self.errors_on(number)
        shown = (errors if self.is_guided else form.errors) if with_errors else {}
        form._errors = ErrorDict(shown)  # type: ignore[attr-defined]
        form.fields = {name: form.fields[name] for name in names}
        if not self.has_seen(number):
            form.is_bound = False
            form.initial.update({name: form.data[name] for name in names if form.data.get(name)})
        return form

    def answers_on(self, number: int) -> list[Answer]:
        form = self.form
        return [
            Answer(str(form[name].label), self._in_words(name), [*map(str, form[name].errors)])
            for name in self.pages[number].fields
            if not form[name].is_hidden
        ]

    def close(self) -> None:
        for file in self.opened:
            file.close()

    def _data(self) -> dict[str, list[Any]]:
        data = {name: list(values) for name, values in self.draft.answers.items() if name != _SEEN}
        for each in self.staged:
            file = _Staged(each)
            self.opened.append(file)
            data.setdefault(each.field, []).append(file)
        return data

    def _form(self, data: dict[str, list[Any]]) -> ActionForm:
        return self.step.action.form(*as_form_data(data), step=self.step)

    def _asked(self, page: Page) -> list[str]:
        return [n for n in page.fields if n in self.form.fields and n not in self.form.unneeded]

    def _stage(self, name: str, field: EvidenceField, file: "File[Any]") -> None:
        held = self.draft.files.filter(field=name)
        if fault := field.fault_in(file):
            self.rejected.setdefault(name, []).append(fault)
        elif field.most > 1 and held.count() >= field.most:
            self.rejected.setdefault(name, []).append(
                f"{file.name} was not attached, because the limit is {field.most} files."
            )
        else:
            if field.most == 1:
                drafts.remove_files(held)
            drafts.stage_file(self.draft, name, file)

    def _in_words(self, name: str) -> str:
        field, value = self.form.fields[name], self.form.answer(name)
        if isinstance(field, EvidenceField):
            return "\n".join(each.name for each in self.staged if each.field == name)
        if isinstance(field, forms.BooleanField):
            return "Yes" if value else "No"
        if isinstance(value, date):
            return long_date(value)
        typed = self.draft.answers.get(name, [])
        labels = {str(key): str(label) for key, label in getattr(field.widget, "choices", ())}
        return "\n".join(labels.get(text, text) for text in typed if text)


class _Staged(CheckedFile):
    """A draft's file under its sender's name, opened only if someone reads it."""

    def __init__(self, staged: DraftFile) -> None:
        self.file, self.name = staged.file, staged.name
        self.size = staged.size
