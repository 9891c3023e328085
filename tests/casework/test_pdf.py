from datetime import UTC, date, datetime
from decimal import Decimal
from io import BytesIO

import pytest
import typst
from django.template import TemplateDoesNotExist
from pypdf import PdfReader

from casework.pdf import render_pdf

PREAMBLE = '#import "house.typ": *\n#show: house.with(title: "Trial", reference: "T-1")\n'


@pytest.fixture
def pages_of(settings, tmp_path):
    engine = settings.TEMPLATES[0]
    settings.TEMPLATES = [{**engine, "DIRS": [tmp_path, *engine["DIRS"]]}]

    def render(body, **data):
        (tmp_path / "trial.typ").write_text(PREAMBLE + body)
        return PdfReader(BytesIO(render_pdf("trial.typ", data))).pages

    return render


def test_markup_typed_by_a_user_is_printed_and_not_run(pages_of):
    typed = '#panic("x") *bold* $x$ ] @label // {{ 1 }}'
    (page,) = pages_of("#prose(data.typed) #facts(((data.typed, 1),))", typed=typed)
    assert " ".join(page.extract_text().split()).count(typed) == 2


def test_dates_are_british_and_instants_are_in_london_time(pages_of):
    (page,) = pages_of(
        "#data.day / #data.instant / #data.sum",
        day=date(2026, 4, 1),
        instant=datetime(2026, 6, 1, 23, 30, tzinfo=UTC),
        sum=Decimal("1E+3"),
    )
    assert "1 April 2026 / 2 June 2026 at 00:30 / 1000" in page.extract_text()


def test_a_long_table_repeats_its_header_on_numbered_a4_pages(pages_of):
    rows = [[f"Row {number}", number] for number in range(60)]
    first, second = pages_of('#listing(("Name", "Sum"), data.rows, numeric: (1,))', rows=rows)
    assert (round(first.mediabox.width), round(first.mediabox.height)) == (595, 842)
    assert "Name Sum" in second.extract_text()
    assert "Page 2 of 2" in second.extract_text()


def test_a_template_cannot_read_outside_its_own_folder(pages_of, tmp_path):
    (tmp_path / "private.txt").write_text("private")
    with pytest.raises(typst.TypstError, match="not found"):
        pages_of("#read(data.path)", path=str(tmp_path / "private.txt"))


def test_a_missing_template_is_named():
    with pytest.raises(TemplateDoesNotExist, match="pdf/absent"):
        render_pdf("pdf/absent.typ", {})
