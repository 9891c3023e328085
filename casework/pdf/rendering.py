import json
from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import typst
from django.http import HttpResponse
from django.template import Engine, TemplateDoesNotExist
from django.utils.functional import Promise
from django.utils.http import content_disposition_header

from casework.templatetags.british import long_date, long_datetime

_HOUSE_STYLE = "pdf/house.typ"


def render_pdf(
    template: str, data: Mapping[str, object], *, files: Mapping[str, bytes] | None = None
) -> bytes:
    """Set `template`, which reads `data` by importing it from `house.typ`.

    The data travels as JSON and is never parsed as markup, so users' text needs no escaping.
    Dates and instants arrive written the British way, and a Decimal as its digits.
    `files` are the only others that the template can open, each by its bare name.
    """
    with TemporaryDirectory(prefix="reband-pdf-") as folder:
        root = Path(folder)
        for name, content in (files or {}).items():
            (root / Path(name).name).write_bytes(content)
        (root / "data.json").write_text(json.dumps(data, default=_as_text), encoding="utf-8")
        (root / "house.typ").write_text(_source(_HOUSE_STYLE), encoding="utf-8")
        (root / "main.typ").write_text(_source(template), encoding="utf-8")
        return typst.compile(str(root / "main.typ"), root=folder, font_paths=_fonts())


def pdf_response(content: bytes, filename: str) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=filename)
    return HttpResponse(
        content,
        content_type="application/pdf",
        headers={"Content-Disposition": disposition, "Cache-Control": "private, no-store"},
    )


@cache
def _fonts() -> typst.Fonts:
    """Only the fonts inside typst itself, so that a document looks the same on every server."""
    return typst.Fonts(include_system_fonts=False)


def _source(name: str) -> str:
    """A template's text, found as Django finds any other but not run through its engine."""
    for loader in Engine.get_default().template_loaders:
        for origin in loader.get_template_sources(name):
            try:
                return loader.get_contents(origin)  # type: ignore[attr-defined]
            except TemplateDoesNotExist:
                continue
    raise TemplateDoesNotExist(name)


def _as_text(value: object) -> str:
    if isinstance(value, datetime):
        return long_datetime(value)
    if isinstance(value, date):
        return long_date(value)
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, Promise):
        return str(value)
    raise TypeError(f"A {type(value).__name__} cannot go in a PDF: pass text, numbers or dates.")
