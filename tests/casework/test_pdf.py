from datetime import UTC, date, datetime
from decimal import Decimal
from io import BytesIO

import pytest
import typst
from django.core.files.base import ContentFile
from django.template import TemplateDoesNotExist
from pypdf import PdfReader, PdfWriter

from casework.models import Document
from casework.pdf import render_pdf, render_with_exhibits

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
    assert "1 April 2026 / 2 June 2026 at 12:30am / 1000" in page.extract_text()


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


def bind(files, **fields):
    documents = [
        Document(name=name, file=ContentFile(content, name), **{"size": len(content), **fields})
        for name, content in files.items()
    ]
    return PdfReader(BytesIO(render_with_exhibits("pdf/exhibits.typ", {}, documents)))


def test_pdfs_pictures_and_text_are_shown_page_by_page():
    bundle = bind(
        {
            "bill.pdf": typst.compile(b"First sheet #pagebreak() Second sheet"),
            "meter.jpg": typst.compile(b"#set page(width: 9pt, height: 9pt)", format="png"),
            "readings.csv": b"month,kva\n2026-01,1400",
        }
    )
    _title, first, second, picture, table = bundle.pages
    assert "Exhibit 1: bill.pdf" in first.extract_text()
    assert "Second sheet" in second.extract_text()
    assert "/XObject" in picture["/Resources"]
    assert "2026-01,1400" in table.extract_text()
    assert not bundle.attachments


def test_a_file_that_cannot_be_shown_is_attached_whole_and_spoils_nothing_else():
    locked, writer = BytesIO(), PdfWriter(BytesIO(typst.compile(b"Locked")))
    writer.encrypt("password")
    writer.write(locked)
    unshown = {
        "cut-short.pdf": b"%PDF-1.7 and no more",
        "locked.pdf": locked.getvalue(),
        "broken.png": b"\x89PNG and no more",
        "model.xlsx": b"PK\x03\x04",
    }
    bundle = bind({**unshown, "note.txt": b"Still here"})
    assert [content for (content,) in bundle.attachments.values()] == list(unshown.values())
    assert "damaged or locked" in bundle.pages[3].extract_text()
    assert "Still here" in bundle.pages[5].extract_text()


def test_a_file_too_large_to_bind_is_listed():
    _title, page = bind({"survey.pdf": b"%PDF"}, size=10**9).pages
    assert "too large to include" in page.extract_text()
