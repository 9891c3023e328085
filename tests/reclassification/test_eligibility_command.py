import json

import pytest

from reband.cli import main


def arguments(group="hv", period="2026", allocated_on="2400", now="1100"):
    return [
        *("eligibility", "--group", group, "--period", period),
        *("--allocated-on", allocated_on, "--now", now),
    ]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({}, (True, -54.17, 4, 2)),
        ({"now": "1,200", "group": "HV"}, (False, -50, 4, 3)),
        ({"period": "2022"}, (True, -54.17, 4, 3)),
        ({"allocated_on": "0", "now": "600"}, (True, None, 1, 2)),
    ],
)
def test_json_gives_the_verdict_and_always_the_new_band(capsys, given, expected):
    main([*arguments(**given), "--json"])
    result = json.loads(capsys.readouterr().out)
    names = ("material", "change_percent", "current_band", "new_band")
    assert tuple(result[name] for name in names) == expected


def test_the_readable_answer_names_the_ground_and_its_evidence(capsys):
    main(arguments())
    printed = capsys.readouterr().out
    assert "from band 4 to band 2 (6.1(b)(i))" in printed
    assert "signed Connection Agreement" in printed


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"group": "mv"}, "'mv' is not a known group"),
        ({"period": "2024"}, "No price control period starts in 2024"),
        ({"period": "2031"}, "No boundaries are published"),
        ({"now": "-5"}, "--now cannot be negative"),
        ({"now": "1,5"}, "--now must be a number"),
        ({"allocated_on": "nan"}, "--allocated-on must be a number"),
        ({"now": "9" * 13}, "too large"),
        ({"now": "1100 kWh"}, "--now must be a number of kVA"),
    ],
)
def test_bad_input_names_its_cause(given, cause):
    with pytest.raises(SystemExit, match=cause):
        main(arguments(**given))
