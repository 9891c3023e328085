"""Files as people really save them. Every case goes through both readers."""

from contextlib import ExitStack
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from casework.tables import (
    Choice,
    Column,
    Limits,
    MeterId,
    Month,
    Number,
    TableError,
    Text,
    read_table,
)
from casework.tables.fast import Report, loading, meter_text, start_engine
from schedule32.terms import Group
from tests.support.tables import as_csv, as_xlsx, mistyped, mpan, saved

A, B, C = mpan(10001), mpan(10002), mpan(10003)
COLUMNS = [
    Column("mpan", MeterId(), spellings=["MPAN core"], alternatives=["msid"]),
    Column("name", Text(20), required=False),
    Column("group", Choice(Group)),
    Column("month", Month(), required=False),
    Column("mic_kva", Number("kVA", places=6), required=False, spellings=["MIC"]),
]
HEADER = ["mpan", "name", "group", "month", "mic_kva"]
ROWS = [[A, "Café £1", "hv", "2024-01", "1200.5"], [B, "Mill, Old", "lv-mic", "2023-12", "85"]]
EXPECTED = [
    (A, "Café £1", "hv", date(2024, 1, 1), Decimal("1200.5")),
    (B, "Mill, Old", "lv-mic", date(2023, 12, 1), Decimal(85)),
]


def read_plainly(source):
    return [tuple(row.values.values()) for row in read_table(source, COLUMNS, name="f")]


def read_in_bulk(source):
    with start_engine(memory_mb=400) as engine, ExitStack() as files:
        report = Report(engine, files, Limits())
        report.read("rows", [("f", source)], COLUMNS)
        report.raise_refusals()
        report.raise_problems()
        return engine.run(
            f"SELECT * EXCLUDE (place, faulty) REPLACE ({meter_text('mpan')} AS mpan) "
            "FROM rows ORDER BY place"
        )


@pytest.fixture(params=[read_plainly, read_in_bulk])
def read(request):
    return request.param


def problems(read, source):
    with pytest.raises(TableError) as caught:
        read(source)
    return caught.value.problems


def having(**columns):
    """The clean rows, with some columns spelt another way."""
    rows = [dict(zip(HEADER, row, strict=True)) for row in ROWS]
    for name, cells in columns.items():
        for row, cell in zip(rows, cells, strict=True):
            row[name] = cell
    return [HEADER, *(list(row.values()) for row in rows)]


CLEAN = having()
TITLED = [["Sites for the 2026 review"], ["Prepared by Finance, March"], [], *CLEAN]
SAME_AS_CLEAN = {
    "clean": as_csv(CLEAN),
    "UTF-8 with a BOM": as_csv(CLEAN, encoding="utf-8-sig", newline="\r\n"),
    "Excel's Unicode text": as_csv(CLEAN, encoding="utf-16", delimiter="\t", newline="\r\n"),
    "UTF-16 with no BOM": as_csv(CLEAN, encoding="utf-16-be"),
    "Windows-1252": as_csv(CLEAN, encoding="cp1252"),
    "old Mac line ends": as_csv(CLEAN, newline="\r"),
    "tabs": as_csv(CLEAN, delimiter="\t"),
    "semicolons": as_csv(CLEAN, delimiter=";"),
    "a sep line": b"sep=;\n" + as_csv(CLEAN, delimiter=";"),
    "decimal commas": as_csv(having(mic_kva=["1200,5", "85"]), delimiter=";"),
    "decimal commas in quotes": as_csv(having(mic_kva=["1200,50", "85,00"])),
    "points between thousands": as_csv(having(mic_kva=["1.200,5", "85,000"]), delimiter=";"),
    "commas between thousands": as_csv(having(mic_kva=["1,200.5", "85.000"])),
    "spaces between thousands": as_csv(having(mic_kva=["1\u202f200,5", "85"]), delimiter="\t"),
    "units and exponents": as_csv(having(mic_kva=["1.2005E+03", "85 kVA"])),
    "a title": as_csv(TITLED),
    "blank rows": as_csv([HEADER, [], ROWS[0], [""] * 5, [], ROWS[1], [""] * 5]),
    "a row of spaces": as_csv([HEADER, ROWS[0], ["  "], ROWS[1]]),
    "padded cells": as_csv([[f" {cell} " for cell in row] for row in CLEAN]),
    "a spare comma on each row": as_csv([HEADER, *([*row, ""] for row in ROWS)]),
    "columns in another order": as_csv([row[::-1] for row in CLEAN]),
    "other columns": as_csv([["Notes", *HEADER], ["two\nlines", *ROWS[0]], ["", *ROWS[1]]]),
    "usual spellings": as_csv([["MPAN Core", "NAME", "Group", "Month", "MIC (kVA)"], *ROWS]),
    "a row of units": as_csv([HEADER, ["", "", "", "", "kVA"], *ROWS]),
    "a row of units in brackets": as_csv([HEADER, ["-", "", "", "", "(KVA)"], *ROWS]),
    "the header again": as_csv([HEADER, ROWS[0], HEADER, ROWS[1]]),
    "a totals row": as_csv([*CLEAN, ["Total", "", "", "", "1285.5"]]),
    "values in any case": as_csv(having(group=["HV", "LV MIC"])),
    "short months": as_csv(having(month=["Jan-24", "December 2023"])),
    "British dates": as_csv(having(month=["31/01/2024", "01/12/23"])),
    "MPANs with spaces": as_csv(having(mpan=[f"{A[:2]} {A[2:6]} {A[6:10]} {A[10:]}", f"S {B}"])),
    "long MPANs": as_csv(having(mpan=[f"00845N12{A}", f"S 03 801 0 1A2 {B[:2]}-{B[2:]}"])),
    "MPANs as numbers": as_csv(having(mpan=[f"{A}.0", f"{int(B):,}"])),
    "MPANs guarded from Excel": as_csv(having(mpan=[f'="{A}"', f"'{B}"])),
    "XLSX of text": as_xlsx(CLEAN),
    "XLSX of numbers and dates": as_xlsx(
        having(
            mpan=[int(A), float(B)],
            month=[date(2024, 1, 31), datetime(2023, 12, 1)],  # noqa: DTZ001
            mic_kva=[1200.5, 85.00000000000001],
        )
    ),
    "XLSX with a cover and a margin": as_xlsx(
        Cover=[["Read me"]], Sites=[[], *([None, *row] for row in TITLED)]
    ),
}


@pytest.mark.parametrize("form", SAME_AS_CLEAN)
def test_a_file_gives_the_same_rows_however_it_was_saved(read, form):
    assert read(SAME_AS_CLEAN[form]) == EXPECTED


def test_a_path_with_pattern_characters_names_only_that_file(read, tmp_path):
    (tmp_path / "sites [1] o'b.csv").write_bytes(as_csv(CLEAN))
    (tmp_path / "sites 1 o'b.csv").write_bytes(as_csv(CLEAN[:2]))
    assert read(tmp_path / "sites [1] o'b.csv") == EXPECTED


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
@pytest.mark.parametrize("above", [[], [["A title"], []]])
def test_every_problem_is_in_one_report_with_its_row_column_and_value(read, save, above):
    rows = [
        *above,
        ["MPAN Core", "Name", "Group", "Month", "MIC (kVA)"],
        ["2.20001E+12", "Two\nlines", "hv", "Jan-24", "100"],
        [],
        [mistyped(A), "", "hv", "Jan-24", "-5"],
        [B, "", "hv", "Jan-24", "100"],
        [C, "", "", "Smarch", "lots"],
    ]
    found = problems(read, save(rows))
    assert [(p.row - len(above), p.column, p.value) for p in found] == [
        (2, "MPAN Core", "2.20001E+12"),
        (4, "MPAN Core", mistyped(A)),
        (4, "MIC (kVA)", "-5"),
        (6, "Group", ""),
        (6, "Month", "Smarch"),
        (6, "MIC (kVA)", "lots"),
    ]
    causes = [
        "spreadsheet has rounded",
        "check digit",
        "negative",
        "needs a value",
        "not a month",
        "not a number",
    ]
    for problem, cause in zip(found, causes, strict=True):
        assert cause in problem.message


@pytest.mark.parametrize(
    ("source", "value", "cause"),
    [
        (as_csv(having(mic_kva=["1.200", "85"]), delimiter=";"), "1.200", "1.200 or 1200"),
        (as_csv(having(mic_kva=["1,200", "85,5"])), "1,200", "1.200 or 1200"),
        (as_xlsx(having(mic_kva=["1,200", "85,5"])), "1,200", "1.200 or 1200"),
        (as_csv(having(month=["03/01/2024", "Jan-24"])), "03/01/2024", "month first"),
        (as_csv(having(mpan=["2.2000100E+12", B])), "2.2000100E+12", "rounded"),
        (as_xlsx(having(mpan=[float(f"10845112{A}"), B])), "1.084511222E+20", "rounded"),
        (as_xlsx(having(mic_kva=["#N/A", 85])), "#N/A", "formula has no result"),
        (as_xlsx(having(mic_kva=["=1+1", 85])), "#UNCALCULATED!", "formula has no result"),
        (f"mpan,group,mic_kva\n{A},hv,1,200\n".encode(), "1,200", "more cells"),
        (f"mpan,group,mic_kva,name\n{A},hv,1,200,\n{B},hv,85,\n".encode(), "1,200", "more cells"),
        (f'mpan,group,name\n{A},hv,"Mill\n{B},hv,Works\n'.encode(), "", "quotation mark"),
        (as_csv([HEADER, ["", "", "", "", "MVA"], *ROWS]), "MVA", "read in kVA"),
        (as_xlsx([HEADER, ["", "", "", "", "[kW]"], *ROWS]), "[kW]", "read in kVA"),
        (f"mpan,msid,group\n{A},1234,hv\n".encode(), A, "Give only one"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_doubtful_cell_is_refused_with_its_cause(read, source, value, cause):
    [problem] = problems(read, source)
    assert (problem.row, problem.value) == (2, value)
    assert cause in problem.message


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (b"", "empty"),
        (as_csv([HEADER]), "no rows"),
        (as_csv([HEADER, [""] * 5]), "no rows"),
        (as_csv(ROWS), "No header was found"),
        (as_csv([row[:2] for row in CLEAN]), "column group: This column is missing"),
        (as_csv([[*HEADER, "MIC_kVA"], *ROWS]), "'mic_kva' and 'MIC_kVA'"),
        (as_csv([[*HEADER[:4], "MIC (MVA)"], *ROWS]), "column MIC (MVA): This is read in kVA"),
        (as_csv(having(name=["Mill", "Завод"]), encoding="cp1251"), "Line 3 is not in UTF-8"),
        (b"%PDF-1.7", "a PDF"),
        (b"\xd0\xcf\x11\xe0", "old XLS"),
        (as_xlsx(CLEAN)[:-100], "damaged"),
        (as_csv(CLEAN, encoding="utf-16")[:-1], "cut short"),
        (as_xlsx(North=CLEAN, South=CLEAN), "'North' and 'South' each hold such a table"),
        ("no-such-file.csv", "No such file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_not_the_table_is_refused_with_its_cause(read, source, cause):
    [problem] = problems(read, source)
    assert cause in str(problem)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Молокозавод 2", "koi8-r"),
        ("Склад", "cp866"),
        ("Αθήνα", "cp1253"),
        ("テスト", "shift-jis"),
        ("東京工場", "shift-jis"),
        ("北京", "gbk"),
        ("台北工廠", "big5"),
        ("서울", "euc-kr"),
    ],
)
def test_another_alphabet_s_code_page_is_not_read_as_windows_1252(name, encoding):
    [problem] = problems(read_plainly, as_csv(having(name=[name, "Mill"]), encoding=encoding))
    assert "CSV UTF-8" in problem.message


def test_western_text_is_not_taken_for_another_alphabet():
    names = ["“Été” – £5…", "Conceição", "Þýðing", "Jääkärinkatu", "¿Qué? ½ m² ±5°", "————"]
    rows = [HEADER, *([A, name, "hv"] for name in names)]
    assert [row[1] for row in read_plainly(as_csv(rows, encoding="cp1252"))] == names


@pytest.mark.parametrize(
    ("column", "right", "wrong"),
    [
        (Column("eac_kwh", Number("kWh")), "kWh", "MWh"),
        (Column("red_mwh", Number("MWh")), "MWh", "kWh"),
        (Column("estimate", Number(), units=("kVA", "kWh")), "kWh", "MVA"),
        (Column("fixed_p_day", Number()), "p/MPAN/day", "£"),
        (Column("red_p_kwh", Number()), "p/kWh", "p/MWh"),
        (Column("billed_gbp", Number()), "£", "p"),
    ],
)
def test_a_row_of_units_must_agree_with_each_column(column, right, wrong):
    def read(unit):
        rows = [["name", column.name], ["", unit], ["Mill", 30]]
        return read_table(as_csv(rows), [Column("name"), column])

    assert [row[column.name] for row in read(right)] == [30]
    assert [problem.value for problem in problems(read, wrong)] == [wrong]


def test_a_hidden_sheet_is_not_a_rival(read):
    book = openpyxl.Workbook()
    old = book.create_sheet("Old")
    old.sheet_state = "hidden"
    for row in CLEAN:
        book.active.append(row)
        old.append(row)
    assert read(saved(book)) == EXPECTED


def test_an_msid_may_stand_in_either_column_and_keeps_its_zeros(read):
    rows = [["mpan", "msid", "group"], [A, "", "hv"], ["", "0042", "ehv"], ["7001", "", "ehv"]]
    assert [row[0] for row in read(as_csv(rows))] == [A, "0042", "7001"]


def test_a_report_quotes_a_cell_briefly_and_without_its_control_characters(read):
    [problem] = problems(read, as_csv(having(group=["\x1b[2J" + "x" * 5000, "hv"])))
    assert str(problem).isprintable()
    assert len(str(problem)) < 300


def test_only_the_right_check_digit_passes_where_a_quotient_is_nearly_whole(read):
    numbers = [n for power in range(1, 11) for n in (10**power - 1, 10 ** (power - 1))]
    right = [mpan(number, distributor) for number in (0, *numbers) for distributor in (10, 99)]
    rows = [[core[:-1] + digit, "hv"] for core in right for digit in "0123456789"]
    refused = {problem.value for problem in problems(read, as_csv([["mpan", "group"], *rows]))}
    assert [core for core, _ in rows if core not in refused] == right


def test_an_exponent_never_passes_for_the_digits_that_it_hides(read):
    core = next(each for each in (mpan(n * 10**5) for n in range(1, 99)) if each.endswith("0"))
    cells = [f"{core[0]}.{core[1:8]}E+12", f"{core[:11]}e2", f"{core[:11]}e9", f"{core[:10]}e99"]
    assert {len(cell) for cell in cells} == {13}
    rows = [["mpan", "group"], [core, "hv"], *([cell, "hv"] for cell in cells)]
    assert [problem.value for problem in problems(read, as_csv(rows))] == cells


def test_a_blank_is_never_a_zero(read):
    assert [row[-1] for row in read(as_csv(having(mic_kva=["", "N/A"])))] == [None, None]


def test_a_customer_called_total_is_not_a_totals_row():
    columns = [Column("name"), Column("mpan", MeterId()), Column("kwh", Number())]
    table = read_table(
        as_csv([["name", "mpan", "kwh"], ["Total", A, 5], ["Total", "", 5]]), columns
    )
    assert [row["mpan"] for row in table] == [A]


def test_a_duplicate_names_the_row_that_it_repeats():
    with pytest.raises(TableError, match=f"row 4, column mpan, value '{A}': .* duplicate of row 2"):
        read_table(as_csv([*CLEAN, [f"S {A}", *ROWS[0][1:]]]), COLUMNS, unique=["mpan"])


def test_spellings_first_met_far_down_a_file_are_learnt(monkeypatch):
    months = ["2024-01"] * 300 + [f"{m}-23" for m in ("Jan", "Feb", "Mar", "Apr")] * 300
    rows = [["mpan", "group", "month"], *([mpan(n), "hv", m] for n, m in enumerate(months))]
    monkeypatch.setattr(loading, "RecordParser", None)  # No row may need the slow path.
    found = [row[3] for row in read_in_bulk(as_csv(rows))]
    assert found == [date(2024, 1, 1)] * 300 + [date(2023, m, 1) for m in (1, 2, 3, 4)] * 300


METERS = st.sampled_from([A, B, "0042", mpan(7, 0), mistyped(C), "0x1FFFFFFFFFF", "2_20000100010"])
CELLS = st.tuples(
    st.builds(
        "{}{}{}".format,
        st.sampled_from(["", "", " ", "S", "00845N12", "-", "+"]),
        METERS,
        st.sampled_from(["", "", " ", ".0", ",0", "e0"]),
    ),
    st.text(" aZé'\"=#,;\n\u0301\u00a0", max_size=4)
    | st.sampled_from(["x" * 21, "n/a", "Total", "#N/A"]),
    st.sampled_from(["hv", "hv", "HV ", "ehv", "", "n/a", "mv"]),
    st.sampled_from(["2024-01", "Jan-24", "2024-13", "", " ", "NULL", "45292"]),
    st.text("0125.,_ e-", max_size=7)
    | st.from_regex(r"[0-9]{1,3}([., ][0-9]{3}){0,2}([.,][0-9]{1,8})?", fullmatch=True),
)


@settings(max_examples=20)
@given(st.lists(CELLS, min_size=8, max_size=25), st.sampled_from(",;\t"))
def test_the_two_readers_always_agree(rows, delimiter):
    def outcome(read, rows):
        try:
            return read(as_csv([HEADER, *rows], delimiter=delimiter))
        except TableError as error:
            return error.problems

    expected = outcome(read_plainly, rows)
    assert outcome(read_in_bulk, rows) == expected
    at_fault = {getattr(problem, "row", 0) for problem in expected}
    sound = [row for number, row in enumerate(rows, 2) if number not in at_fault]
    assert outcome(read_in_bulk, sound) == outcome(read_plainly, sound)
