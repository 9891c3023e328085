import csv
import io
from datetime import UTC, date, datetime
from decimal import Decimal

import openpyxl
import pytest

from casework.tables import (
    Column,
    MeterId,
    Sheet,
    layouts,
    read_table,
    write_csv,
    write_xlsx,
    writers,
)
from casework.tables.responses import table_response
from tests.support.tables import mpan

FORMULAS = ["=1+1", "+44 1632 960000", "-2+3", "@SUM(A1)", " =1+1", "\t=1+1", "{=A1}", "<r>x</r>"]


def xlsx_of(*sheets):
    file = io.BytesIO()
    write_xlsx(file, *sheets)
    return file


def csv_of(header, rows):
    file = io.BytesIO()
    write_csv(file, header, rows)
    return file


def csv_rows(file):
    return list(csv.reader(io.StringIO(file.getvalue().decode("utf-8-sig"))))


def test_a_user_s_text_never_starts_a_formula_in_csv():
    rows = csv_rows(csv_of(["=name"], [[text] for text in FORMULAS[:6]]))
    assert rows == [[f"'{text}"] for text in ["=name", *FORMULAS[:6]]]


def test_a_user_s_text_is_a_text_cell_in_xlsx_even_in_a_note_or_header():
    sheet = Sheet("Names", ["=name"], [[text] for text in FORMULAS], notes=["=note"])
    cells = [c for (c,) in openpyxl.load_workbook(xlsx_of(sheet)).active.iter_rows() if c.value]
    assert {cell.data_type for cell in cells} == {"s"}
    assert [cell.value.rstrip() for cell in cells] == ["=note", "=name", *FORMULAS]


def test_an_mpan_is_a_text_cell_and_a_figure_is_a_number():
    row = [mpan(1), "001", Decimal("-12.50"), date(2024, 2, 1), None]
    sheet = Sheet("Sites", ["MPAN", "LLFC", "Sum", "From", "To"], [row], formats={"Sum": "0.00"})
    meter, llfc, amount, day, blank = openpyxl.load_workbook(xlsx_of(sheet)).active[2]
    assert (meter.value, meter.data_type, meter.number_format) == (mpan(1), "s", "@")
    assert (llfc.value, amount.value, amount.number_format) == ("001", -12.5, "0.00")
    assert (day.value.date(), day.number_format, blank.value) == (row[3], "dd/mm/yyyy", None)


def test_csv_has_a_byte_order_mark_plain_numbers_and_london_times():
    row = ["£", Decimal("-1E+3"), datetime(2026, 6, 1, 23, 30, tzinfo=UTC), True, None]
    file = csv_of(list("abcde"), [row])
    assert file.getvalue().startswith(b"\xef\xbb\xbf")
    assert csv_rows(file)[1] == ["£", "-1000", "2026-06-02 00:30:00", "yes", ""]


def test_an_export_reads_back_as_it_was_written():
    header, rows = ["mpan", "name"], [[mpan(n), text] for n, text in enumerate(FORMULAS[:4])]
    for file in (csv_of(header, rows), xlsx_of(Sheet("Sites", header, rows, notes=["A title"]))):
        table = read_table(file, [Column("mpan", MeterId()), Column("name")])
        assert [list(row.values.values()) for row in table] == rows


def test_rows_beyond_a_sheet_run_on_to_the_next_and_read_back_as_one_table(monkeypatch):
    for module in (writers, layouts):
        monkeypatch.setattr(module, "ROWS_IN_A_SHEET", 4)
    cores = [mpan(n) for n in range(8)]
    file = xlsx_of(Sheet("Sites [HV]", ["mpan"], ([core] for core in cores)))
    assert openpyxl.load_workbook(file).sheetnames == [
        "Sites (HV)",
        "Sites (HV) (2)",
        "Sites (HV) (3)",
    ]
    assert [row["mpan"] for row in read_table(file, [Column("mpan", MeterId())])] == cores


@pytest.mark.parametrize("name", ["list.csv", "list.xlsx"])
def test_a_download_is_an_attachment_in_the_format_of_its_name(name):
    response = table_response(name, Sheet("List", ["mpan"], [[mpan(1)]]))
    content = b"".join(response.streaming_content)
    assert response["Content-Disposition"] == f'attachment; filename="{name}"'
    assert content.startswith(b"PK") == name.endswith(".xlsx")
    assert [row["mpan"] for row in read_table(content, [Column("mpan")])] == [mpan(1)]
