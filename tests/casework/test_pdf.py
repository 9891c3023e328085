import struct
import zlib
from datetime import UTC, date, datetime
from decimal import Decimal
from functools import partial
from io import BytesIO
from zipfile import ZipFile

import pytest
import typst
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.template import TemplateDoesNotExist
from PIL import ExifTags, Image
from pypdf import PdfReader, PdfWriter
from pypdf.generic import NameObject, StreamObject

from casework.forms import EvidenceField
from casework.models import Document
from casework.pdf import exhibits, render_pdf, render_with_exhibits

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


def picture(size, mode="RGB", form="PNG", colour=0, **options):
    Image.new(mode, size, colour).save(content := BytesIO(), form, **options)
    return content.getvalue()


def png_that_claims(width, height):
    """Only its header is true to the size, so whatever unpacks it fails."""
    content, header = picture((1, 1), "RGBA"), b"IHDR" + struct.pack(">II", width, height)
    header += content[24:29]
    return content[:12] + header + struct.pack(">I", zlib.crc32(header)) + content[33:]


def jpeg_that_claims(width, height, **options):
    content = picture((16, 16), form="JPEG", **options)
    return content.replace(struct.pack(">BHH", 8, 16, 16), struct.pack(">BHH", 8, height, width))


def pdf_of(pages, drawing=b""):
    writer, stream = PdfWriter(), StreamObject()
    stream.set_data(drawing)
    shared = writer._add_object(stream.flate_encode())
    for _ in range(pages):
        writer.add_blank_page(595, 842)[NameObject("/Contents")] = shared
    writer.write(content := BytesIO())
    return content.getvalue()


def test_a_photograph_is_shown_upright_and_no_finer_than_a_page_needs():
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    files = {
        "phone.jpg": picture((4000, 3000), form="JPEG", exif=exif),
        "clear.png": picture((8, 8), "RGBA", exif=b"Exif\0\0damaged"),
        "deep.png": picture((8, 8), "I;16", colour=0x8000),
    }
    phone, clear, deep = (page.images[0].image for page in bind(files).pages[1:])
    assert phone.size == (1500, 2000)
    assert (clear.getpixel((0, 0)), deep.getpixel((0, 0))) == ((255,) * 3, (128,) * 3)


def test_what_would_take_too_much_memory_to_show_is_attached_instead():
    vast = {
        "blank.png": png_that_claims(9000, 9000),
        "thread.png": png_that_claims(1, 30_000_000),
        "older-than-the-limit.png": png_that_claims(60_000, 60_000),
        "progressive.jpg": jpeg_that_claims(9000, 9000, progressive=True),
        "repeated.pdf": pdf_of(100, b" " * 1_000_000),
        "lines.txt": b"x\n" * 30_000,
    }
    bundle = bind(vast)
    assert [content for (content,) in bundle.attachments.values()] == list(vast.values())
    assert ["no room" in page.extract_text() for page in bundle.pages[1:]] == [True] * 5 + [False]


def test_the_files_of_a_bundle_share_one_allowance(monkeypatch):
    monkeypatch.setattr(exhibits, "_Room", partial(exhibits._Room, pages=4, unpacked_bytes=100))
    files = {
        "1.pdf": pdf_of(2, b" " * 40),
        "2.pdf": pdf_of(1, b" " * 40),
        "3.pdf": pdf_of(3),
        "4.pdf": pdf_of(2),
        "5.txt": b"One page too many",
    }
    assert list(bind(files).attachments) == ["exhibit-2.pdf", "exhibit-3.pdf", "exhibit-5.txt"]


def archive_that_claims(size):
    with ZipFile(content := BytesIO(), "w") as archive:
        archive.writestr("sheet.xml", "")
        archive.infolist()[0].file_size = size
    return content.getvalue()


@pytest.mark.filterwarnings("ignore::PIL.Image.DecompressionBombWarning")
@pytest.mark.parametrize(
    ("name", "content", "fault"),
    [
        ("phone.jpg", jpeg_that_claims(16_320, 12_240), ""),
        ("scan.png", png_that_claims(25_000, 10_000), ""),
        ("scan.png", png_that_claims(25_000, 10_001), "250 megapixels"),
        ("disguised.txt", jpeg_that_claims(60_000, 60_000), "250 megapixels"),
        ("damaged.png", b"\x89PNG and no more", ""),
        ("model.xlsx", archive_that_claims(1024**3), ""),
        ("model.xlsx", archive_that_claims(1024**3 + 1), "1,024 MB"),
        ("letter.docx", b"PK\x01\x02" * 20_001, "20,000 parts"),
        ("damaged.docx", b"PK and no more", ""),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_evidence_is_refused_from_its_header_if_it_unpacks_past_the_limit(name, content, fault):
    file = ContentFile(content, name)
    if fault:
        with pytest.raises(ValidationError, match=f"{name} .* limit of .*{fault}"):
            EvidenceField().clean([file])
    else:
        assert [each.read() for each in EvidenceField().clean([file])] == [content]
