import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from reband.cli import main
from tests.support.private_networks import CONTRIBUTIONS, VOLUMES


@pytest.fixture
def arguments(tmp_path):
    def build(
        contributions=CONTRIBUTIONS, volumes=VOLUMES, connection="hv-network", year="2022/23"
    ):
        (tmp_path / "rates.csv").write_text(contributions)
        (tmp_path / "volumes.csv").write_text(volumes)
        return [
            *("private-network", "rebate", "--connection", connection, "--year", year),
            *("--contributions", str(tmp_path / "rates.csv")),
            *("--volumes", str(tmp_path / "volumes.csv")),
        ]

    return build


def test_the_example_gives_74_53_without_django(arguments):
    script = "import sys, reband.cli as c; c.main(); assert 'django' not in sys.modules"
    command = [sys.executable, "-c", script, *arguments(connection="HV-Network"), "--json"]
    assert json.loads(subprocess.check_output(command)) == [
        {"tariff": "Homes", "rebate_gbp": "74.53"},
        # Half of 73,000 + 7,300 + 146,000 + 7,300 + 146,000 pence.
        {"tariff": "Works", "rebate_gbp": "1898.00"},
    ]


def test_the_text_shows_the_working_and_says_that_it_is_a_draft(arguments, capsys):
    main([*arguments(), "--working"])
    text = capsys.readouterr().out
    for words in ("£74.53\n", "£1,898.00 *", "7,580p ÷ 12,250p", "not known to be in force"):
        assert words in text


def test_a_leap_year_has_366_days(arguments, capsys):
    # Only the LV customer level goes: 5 × 366 = 1,830p, and 7,320 × 1,830 ÷ 12,259 of residual.
    main([*arguments(connection="lv-network", year="2023/24"), "--json"])
    assert json.loads(capsys.readouterr().out)[0]["rebate_gbp"] == "29.23"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"contributions": CONTRIBUTIONS + "Homes,mv,1,1,1,1,,"}, "row 11, column level.*'mv'"),
        ({"contributions": CONTRIBUTIONS + "Shops,gsp,1,1,1,1,,"}, "row 11.*Shops.*no volumes"),
        ({"contributions": CONTRIBUTIONS + "Empty,gsp,1,1,1,1,,"}, "row 11.*no customers.*row 4"),
        ({"contributions": CONTRIBUTIONS + "homes,residual,1,1,1,1,,"}, "row 11.*Row 7 has this"),
        ({"contributions": CONTRIBUTIONS.replace("_p_kva_day", "")}, "capacity_p_kva_day.*missing"),
        ({"volumes": VOLUMES.replace("5,40,35", "5,,35")}, "row 2.*under amber_mwh"),
        ({"volumes": VOLUMES.replace("1000", "")}, "row 8.*under import_kva"),
        ({"volumes": VOLUMES + "HOMES,1,1,1,1,,,"}, "volumes.csv, row 5.*duplicate of row 2"),
        ({"connection": "ehv-network"}, "no rebate.*28.6.*lv-network"),
        ({"connection": "sideways"}, "sideways"),
        ({"year": "2022/24"}, "not a charging year"),
    ],
)
def test_bad_input_is_refused_with_its_row_and_cause(arguments, change, message):
    with pytest.raises(SystemExit, match=message):
        main(arguments(**change))


def test_the_manuals_example_runs_and_its_table_names_real_tests(arguments, capsys):
    tests = Path(__file__).parents[1]
    manual = (tests.parent / "docs/private-networks.md").read_text("utf-8")
    main(arguments(*re.findall(r"```csv\n(.*?)```", manual, re.DOTALL)))
    assert "£74.53" in capsys.readouterr().out
    files = [*tests.glob("private_networks/*.py"), *tests.glob("schedule32/dcp328/*.py")]
    source = "".join(path.read_text("utf-8") for path in files)
    named = re.findall(r"`(test_\w+)`", manual)
    assert named
    assert [name for name in named if f"def {name}" not in source] == []


def test_a_blank_rate_adds_nothing_and_is_pointed_out(arguments, capsys):
    main([*arguments(CONTRIBUTIONS.replace("0,0,0,20", ",,,20")), "--json"])
    printed = capsys.readouterr()
    assert json.loads(printed.out)[0]["rebate_gbp"] == "74.53"
    assert "no contribution, on row 7 of rates.csv" in printed.err
