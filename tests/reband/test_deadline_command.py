import json

import pytest

from reband.cli import main


@pytest.mark.parametrize(
    ("arguments", "due", "skipped"),
    [
        ("2026-12-21 10", "2027-01-07", ["2026-12-25", "2026-12-28", "2027-01-01"]),
        (
            "21/12/2026 10 --calendar Great-Britain",
            "2027-01-08",
            ["2026-12-25", "2026-12-28", "2027-01-01", "2027-01-04"],
        ),
        ("2026-06-01T23:30Z 2", "2026-06-04", []),
    ],
)
def test_it_gives_the_due_date_and_the_holidays_skipped(arguments, due, skipped, capsys):
    main(["deadline", *arguments.split(), "--json"])
    assert json.loads(capsys.readouterr().out) == {"due_date": due, "skipped": skipped}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("2026-02-30 2", "'2026-02-30': This is not a date"),
        ("2026-12-21 -1", "cannot be negative"),
        ("2026-12-21 2 --calendar wales", "not a known calendar"),
        ("2026-12-21 999999", "known from 1980 to 2100"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(SystemExit, match=cause):
        main(["deadline", *arguments.split()])
