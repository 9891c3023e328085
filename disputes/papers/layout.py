"""A document as chapters of sections, for `pdf/papers.typ` to set."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self

from django.http import HttpResponse

from casework.models import Case, Document
from casework.panels import Download, Fact, Panel
from casework.pdf import pdf_response, render_with_exhibits


@dataclass(frozen=True)
class Section:
    title: str = ""
    text: str = ""
    facts: Sequence[Fact] = ()
    callout: str = ""
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    widths: Sequence[int] = ()

    @classmethod
    def of(cls, panel: Panel) -> Self:
        return cls(panel.title, panel.text, panel.facts)


@dataclass(frozen=True)
class Chapter:
    title: str
    sections: Sequence[Section]
    exhibits: Sequence[Document] = ()


@dataclass(frozen=True)
class Paper:
    title: str
    subtitle: str
    reference: str
    chapters: Sequence[Chapter]
    indexed: bool = False
    confidential: bool = True

    def response(self, filename: str) -> HttpResponse:
        chapters, exhibits = [], list[Document]()
        for chapter in self.chapters:
            span = [len(exhibits), len(exhibits) + len(chapter.exhibits)]
            exhibits += chapter.exhibits
            sections = [_as_data(section) for section in chapter.sections]
            chapters.append({"title": chapter.title, "sections": sections, "exhibits": span})
        content = render_with_exhibits(
            "pdf/papers.typ", vars(self) | {"chapters": chapters}, exhibits
        )
        return pdf_response(content, f"{self.reference}-{filename}")


def download(
    name: str, label: str, make: Callable[[], Paper], part: str, discloses: Sequence[Case] = ()
) -> Download:
    return Download(name, f"{label} (PDF)", lambda: make().response(name), part, discloses)


def _as_data(section: Section) -> dict[str, Any]:
    facts = [
        (fact.label, "\n".join(filter(None, [fact.text, fact.hint])))
        for fact in section.facts
        if fact.text
    ]
    return vars(section) | {"facts": facts}
