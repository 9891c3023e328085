"""What is typed means the same in a form, a file, a command and a setting."""

import json
from contextlib import ExitStack
from datetime import date
from decimal import Decimal
from random import Random

import pytest
from django import forms

from casework.forms import DayField, FigureField, TickField, WholeNumberField, YesNoField
from casework.tables import Column, Day, Limits, MeterId, Number, Text, YesNo, read_table
from casework.tables.fast import Report, meter_text, start_engine
from casework.tables.fast.sql import first_reading
from claims.forms import MeterField
from reband import environment
from reband.cli import main
from schedule32.errors import InputError
from schedule32.typed import DecimalMark
from tests.support.tables import as_csv

REFUSED = "refused"
CORE = "2200010000002"
SPELLINGS = {
    "number": {
        Decimal(1100): [
            *("1100", " 1100 ", "1,100", "1 100", "1\u00a0100", "1_100", "1’100", "01,100"),
            *("+1100.", "1,100.00", "1.1E+03", "1100 kVA", "１１００", "1100.0000001"),
        ],
        Decimal("1100.5"): ["1100.5", "1,100.50", "1.100,5", "1 100,5"],
        REFUSED: ["-1100", "(1100)", "11_00", "1 10", "1,10,0", "110²", "1100 kWh", "£1100", "NaN"],
    },
    "count": {
        10: ["10", "010", "+10", "10.0", "1e1", "１０"],
        REFUSED: ["ten", "1_0", "1 0", "10%", "-10"],
    },
    "date": {
        date(2024, 4, 1): [
            *("2024-04-01", "01/04/2024", "01-04-2024", "1.4.2024", "1/4/24", "20240401"),
            *("1 April 2024", "01-Apr-24", "April 1, 2024", "Monday 1st of April 2024"),
            *("2024-W14-1", "2024-04-01 09:30", "2024-03-31T23:30:00Z", "45383"),
        ],
        REFUSED: ["04/13/2024", "2024-02-30", "Tue 1 April 2024", "April 2024", "1/4/202", "soon"],
    },
    "answer": {
        True: ["yes", "Y", "TRUE", "t", "on", "1"],
        False: ["No", "n", "false", "F", "off", "0"],
        REFUSED: ["maybe", "2"],
    },
    "meter": {
        CORE: [
            *(CORE, "22 0001 0000 002", f"S 00 845 N12 {CORE}", f"{CORE}.0", f"'{CORE}"),
            *(f'="{CORE}"', "2,200,010,000,002", "2.200010000002E+12"),
        ],
        "0042": ["0042", "0042.0", "００４２"],
        REFUSED: ["2200010000003", "2.20001E+12", "220001000000", "004²"],
    },
}
FIELDS = {
    "number": [FigureField(unit="kVA")],
    "count": [WholeNumberField(min_value=0)],
    "date": [DayField()],
    "answer": [YesNoField(), TickField(required=False)],
    "meter": [MeterField()],
}
COLUMNS = {
    "number": Number("kVA", places=6),
    "count": Number(places=6),
    "date": Day(),
    "answer": YesNo(),
    "meter": MeterId(),
}
SETTINGS = {
    "count": lambda name: environment.number(name, 0),
    "date": lambda name: environment.day(name, "2022-04-01"),
    "answer": lambda name: environment.flag(name, False),
}
REBATE = "rebate --gsp _L --tariff hv --charged 3 --correct 2 --decided 2027-10-15 --json"


def in_a_form(field, text):
    form = type("Form", (forms.Form,), {"given": field})({"given": text})
    return form.cleaned_data["given"] if form.is_valid() else REFUSED


def as_a_file(kind, text):
    columns = [Column("name", Text()), Column("given", COLUMNS[kind])]
    return as_csv([["name", "given"], ["Mill", text]]), columns


def in_a_file(kind, text):
    [row] = read_table(*as_a_file(kind, text))
    return row["given"]


def in_bulk(engine, kind, text):
    source, columns = as_a_file(kind, text)
    with ExitStack() as files:
        report = Report(engine, files, Limits())
        report.read("rows", [("f", source)], columns)
        report.raise_refusals()
        report.raise_problems()
        [(value,)] = engine.run(
            f"SELECT {meter_text('given') if kind == 'meter' else 'given'} FROM rows"
        )
        return value


def in_a_command(kind, text, capsys, folder):
    """Each command is asked something whose answer repeats what it read."""

    def run(words, *more):
        main([*words.split(), *more])
        return json.loads(capsys.readouterr().out)

    match kind:
        case "number":
            asked = "eligibility --group hv --period 2026 --allocated-on 2400 --json"
            [step] = [s for s in run(asked, f"--now={text}")["working"] if s.startswith("From")]
            return Decimal(step.split()[4].replace(",", ""))
        case "count":
            # There is no bank holiday in the fortnight from Monday 1 June 2026.
            due = run("deadline 2026-06-01 --json", text)["due_date"]
            return {"2026-06-15": 10}.get(due, due)
        case "date":
            return date.fromisoformat(run(REBATE, "--since", text)["from_date"])
        case "answer":
            # Only Scotland's five years would cut this claim short.
            return run(f"{REBATE} --since 2022-04-01 --scotland", text)["capped"]
    # No option takes a meter, so it goes to the command in a file.
    sites, out = folder / "sites.csv", folder / "bands.csv"
    sites.write_bytes(as_csv([["mpan", "group", "mic_kva"], [text, "hv", "100"]]))
    run("allocate --period 2026 --as-of 2024-01 --json", str(sites), "--out", str(out))
    return out.read_text("utf-8-sig").splitlines()[1].split(",")[0]


def outcome(read, *arguments):
    try:
        return read(*arguments)
    except (InputError, SystemExit):
        return REFUSED


@pytest.mark.parametrize(
    ("kind", "text", "expected"),
    [
        (kind, text, expected)
        for kind, meanings in SPELLINGS.items()
        for expected, texts in meanings.items()
        for text in texts
    ],
)
def test_a_spelling_means_the_same_at_every_door(
    kind, text, expected, capsys, tmp_path, monkeypatch
):
    found = {type(field).__name__: in_a_form(field, text) for field in FIELDS[kind]}
    found["file"] = outcome(in_a_file, kind, text)
    with start_engine(memory_mb=400) as engine:
        found["bulk"] = outcome(in_bulk, engine, kind, text)
    found["command"] = outcome(in_a_command, kind, text, capsys, tmp_path)
    if kind in SETTINGS:
        monkeypatch.setenv("REBAND_GIVEN", text)
        found["setting"] = outcome(SETTINGS[kind], "REBAND_GIVEN")
    assert found == dict.fromkeys(found, expected)


@pytest.mark.parametrize("mark", DecimalMark)
def test_sql_reads_a_number_as_the_one_reader_does_or_leaves_it_to_that_reader(mark):
    random, kind = Random(32), Number(places=6)
    pieces = ["0", "1", "25", "000", "100", "0000005", "9" * 11, *",,..  _-e"]
    texts = sorted({"".join(random.choices(pieces, k=random.randint(1, 6))) for _ in range(5000)})
    with start_engine(memory_mb=400) as engine:
        rows = engine.run(
            f"SELECT cell, {first_reading(kind, 'cell', mark, {})} FROM unnest({texts}) t(cell)"
        )
    read = {text: number for text, number in rows if number is not None}
    assert len(read) > 100
    assert read == {text: outcome(kind.parse, text, mark) for text in read}
