import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from casework.tables import Column, Limits, Number, TableError, read_table
from tests.support.tables import as_csv, as_xlsx, saved, with_part

COLUMNS = [Column("kwh", Number())]
ROWS = [["kwh"], [1], [2], [3]]
SHEET = "xl/worksheets/sheet1.xml"
MEGABYTE = 1 << 20
UNDER_A_CAP = """
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (200 << 20, 200 << 20))
from casework.tables import Column, TableError, read_table
for path in sys.argv[1:]:
    try:
        print(len(read_table(path, [Column("kwh")])), "rows")
    except TableError as error:
        print(error)
"""


def test_a_file_at_the_limit_is_read_and_one_past_it_is_refused():
    source = as_csv(ROWS)
    assert len(read_table(source, COLUMNS, limits=Limits(file_bytes=len(source), rows=3))) == 3
    with pytest.raises(TableError, match="the limit is"):
        read_table(source, COLUMNS, limits=Limits(file_bytes=len(source) - 1))
    with pytest.raises(TableError, match="more than 2 rows"):
        read_table(source, COLUMNS, limits=Limits(rows=2))


@pytest.mark.parametrize("content", [as_csv(ROWS), as_xlsx(ROWS)], ids=["csv", "xlsx"])
def test_an_upload_is_known_by_its_content_and_left_ready_to_store(content):
    upload = SimpleUploadedFile("volumes.txt", content)
    table = read_table(upload, COLUMNS)
    assert (table.name, [row["kwh"] for row in table]) == ("volumes.txt", [1, 2, 3])
    assert upload.read() == content


def test_a_report_lists_ten_thousand_problems_and_counts_the_rest():
    with pytest.raises(TableError) as caught:
        read_table(as_csv([["kwh"], *[["x"]] * 10_005]), COLUMNS)
    assert (caught.value.total, len(caught.value.problems)) == (10_005, 10_000)
    assert str(caught.value).endswith("There are 5 more.")


def sheet_of(*body):
    return with_part(
        as_xlsx(ROWS), SHEET, [b"<worksheet><sheetData>", *body, b"</sheetData></worksheet>"]
    )


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces the cap.")
def test_small_files_that_would_unpack_to_gigabytes_are_refused_under_a_cap_on_memory(tmp_path):
    stray = openpyxl.Workbook()
    stray.active["A1"], stray.active["XFD1048576"] = "kwh", 1
    swollen = sheet_of(*[b" " * MEGABYTE] * 101)
    true_size = (101 * MEGABYTE + 46).to_bytes(4, "little")
    assert true_size in swollen
    one_long_string = [b"<sst><si><t>", b"x" * MEGABYTE, b"</t></si></sst>"]
    repeats = sheet_of(b'<row><c t="s"><v>0</v></c></row>' * 5_000)
    entities = [b'<!DOCTYPE a [<!ENTITY b "bbbb">]><worksheet>&b;</worksheet>']
    files = {
        "3 rows": as_xlsx(ROWS),
        "unpacks to 101 MB, and the limit is 100 MB": swollen,
        "spans at least 1,048,576 rows and 16,384 columns": saved(stray),
        "holds too much text": with_part(repeats, "xl/sharedStrings.xml", one_long_string),
        "damaged": swollen.replace(true_size, (1000).to_bytes(4, "little")),
        "is damaged": sheet_of(b"<a>" * 5_000_000),
        "workbook is damaged": with_part(as_xlsx(ROWS), SHEET, entities),
        "a line of a million characters": b"kwh\n" + b"1" * 20 * MEGABYTE,
    }
    paths = [tmp_path / str(number) for number in range(len(files))]
    for path, content in zip(paths, files.values(), strict=True):
        path.write_bytes(content)
    answers = subprocess.run(
        [sys.executable, "-c", UNDER_A_CAP, *paths],
        cwd=Path(__file__).parents[3],
        capture_output=True,
        text=True,
        check=True,
    ).stdout.splitlines()
    for cause, answer in zip(files, answers, strict=True):
        assert cause in answer
