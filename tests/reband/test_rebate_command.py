import json

import pytest

from reband.cli import main

EXAMPLE = "--gsp _L --tariff hv --charged 3 --correct 2 --since 2022-04-01 --decided 2026-12-21"


def rebate(options=""):
    main(["rebate", *EXAMPLE.split(), *options.split()])


def test_json_gives_the_worked_example_whatever_the_letter_case(capsys):
    rebate("--gsp _l --tariff HV --json")
    result = json.loads(capsys.readouterr().out)
    assert result["total_gbp"] == "90873.28"
    assert (result["from_date"], result["to_date"]) == ("2022-04-01", "2026-12-31")
    assert (result["capped"], result["warnings"], len(result["lines"])) == (False, [], 5)


def test_the_text_shows_the_sum_its_rule_and_its_sources(capsys):
    rebate("--gsp _N --tariff lv --charged 4 --correct 3 --decided 2027-10-15")
    text = " ".join(capsys.readouterr().out.split())
    for expected in ("£28,344.74", "five years in Scotland", "VAT and interest", "Rates from:"):
        assert expected in text


def test_a_site_billed_no_residual_that_owed_one_shows_a_negative_total(capsys):
    rebate("--gsp _H --charged NONE --correct 1 --since 2024-09-21 --decided 2024-09-21 --json")
    result = json.loads(capsys.readouterr().out)
    assert (result["total_gbp"], result["payable_gbp"]) == ("-313.07", "0.00")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--decided 2030-01-01", r"\(_L\) are missing for 2028/29\."),
        ("--tariff ehv", r"missing for 2022/23\."),
        ("--correct 3", "both Band 3"),
        ("--correct 5", "not a known band"),
        ("--gsp _Z", "not a known GSP group"),
        ("--since 2027-01-01", "after the decision"),
        ("--since 2023-02-29", "--since '2023-02-29': This is not a date"),
        ("--decided 9999-12-31", "Check the year: 9999"),
        ("--scotland perhaps", "--scotland 'perhaps': Answer yes or no"),
        ("--mpans 0", "--mpans"),
        ("--consumption 2025/26:1,2", "red, amber and green"),
        ("--consumption 2025/26:1,2,nan", "number of kWh"),
    ],
)
def test_bad_input_names_its_cause(options, cause):
    with pytest.raises(SystemExit, match=cause):
        rebate(options)
