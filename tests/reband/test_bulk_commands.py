import io
import json
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from reband.cli import main
from tests.support.tables import from_dicts, mistyped, mpan

PROJECT = Path(__file__).parents[2]
SITES = [
    *({"mpan": mpan(n), "group": "hv", "mic_kva": x} for n, x in enumerate([50, 10, 35, 20])),
    {"mpan": mpan(4), "group": "hv", "mic_kva": 41, "site": "Works"},
    {"mpan": "0042", "group": "hv", "mic_kva": 41, "site": "Works"},
    {"mpan": mpan(5), "group": "hv", "mic_kva": 9000, "class": "non-final-demand"},
    {"mpan": mpan(6), "group": "lv-no-mic", "eac_kwh": 1, "class": "domestic"},
    {"mpan": mpan(7), "group": "lv-no-mic", "eac_kwh": 1, "class": "unmetered"},
    {"mpan": mpan(8), "group": "lv-no-mic", "eac_kwh": "3986.25"},
    {"mpan": mpan(9), "group": "lv-no-mic", "default_eac_kwh": 3600},
]
HISTORY = [
    {"mpan": mpan(0), "month": f"{year}-{month:02}", "mic_kva": 501 if month == 1 else 500}
    for year in (2022, 2023, 2024)
    for month in range(1, 13)
]
ALLOCATE = "allocate sites.csv --history history.csv --period 2026 --as-of 2024-01 --out out.csv"


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sites.csv").write_bytes(from_dicts(SITES))
    Path("history.csv").write_bytes(from_dicts(HISTORY))


def reband(command):
    main(command.split())


def test_boundaries_count_a_single_site_once_and_leave_out_the_excluded(capsys):
    reband("boundaries sites.csv --json")
    printed = capsys.readouterr()
    assert json.loads(printed.out) == {
        "hv": {"sites": 5, "boundaries": [29, 40, 45]},
        "lv-no-mic": {"sites": 1, "boundaries": [3987, 3987, 3987]},
    }
    for paragraph in ("1.2", "1.3", "1.4", "3.1"):
        assert f"(paragraph {paragraph}): 1." in printed.err


def test_boundaries_take_several_files_and_a_method_in_any_case(capsys):
    Path("more.csv").write_bytes(from_dicts([{"msid": "7001", "group": "HV", "MIC": 1500}]))
    reband("boundaries sites.csv more.csv --method Nearest-Rank")
    assert "hv 6 35 50 1,500 kVA" in " ".join(capsys.readouterr().out.split())


def test_allocate_writes_each_mpan_s_figure_paragraph_band_and_months(capsys):
    reband(f"{ALLOCATE} --json")
    assert Path("out.csv").read_text().splitlines() == [
        "mpan,group,value,basis,band,months",
        f"{mpan(0)},hv,500.083334,4.1(a),2,24",
        f"{mpan(1)},hv,10,4.1(b)(i),1,0",
        f"{mpan(2)},hv,35,4.1(b)(i),1,0",
        f"{mpan(3)},hv,20,4.1(b)(i),1,0",
        f"{mpan(4)},hv,41,4.1(b)(i),1,0",
        "0042,hv,41,4.1(b)(i),1,0",
        f"{mpan(5)},hv,,1.10,none,",
        f"{mpan(8)},lv-no-mic,3986.25,4.2(b)(i),2,0",
        f"{mpan(9)},lv-no-mic,3600,4.2(b)(ii),1,0",
    ]
    result = json.loads(capsys.readouterr().out)
    assert result["sites"]["hv"] == {"1": 4, "2": 1, "3": 0, "4": 0, "none": 1}
    assert result["excluded"] == {"non-final-demand": 1, "domestic": 1, "unmetered": 1}


def test_allocate_uses_the_period_s_boundaries_and_can_write_xlsx():
    reband(f"{ALLOCATE} --period 2022 --as-of Jan-24 --out out.xlsx")
    *_, last = openpyxl.load_workbook("out.xlsx").active.values
    assert last == (mpan(9), "lv-no-mic", 3600, "4.2(b)(ii)", "2", 0)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("boundaries nowhere.csv", "nowhere.csv: Cannot open"),
        ("boundaries sites.csv --method mean", "linear or nearest-rank"),
        (f"{ALLOCATE} --period 2025", "starts in 2025"),
        (f"{ALLOCATE} --period 2031", "No boundaries are published"),
        (f"{ALLOCATE} --as-of soon", "--as-of 'soon'"),
        (f"{ALLOCATE} --out sites.csv", "would overwrite"),
        (f"{ALLOCATE} --out nowhere/out.csv", "Cannot write nowhere/out.csv"),
    ],
)
def test_bad_input_exits_with_its_cause(command, cause):
    with pytest.raises(SystemExit, match=cause):
        reband(command)


def test_a_file_with_no_site_that_counts_gives_no_boundaries():
    Path("sites.csv").write_bytes(from_dicts(SITES[6:9]))
    with pytest.raises(SystemExit, match="no site from which to set boundaries"):
        reband("boundaries sites.csv")


def test_a_refused_file_leaves_the_last_result_as_it_was():
    Path("out.csv").write_text("the last result")
    Path("sites.csv").write_bytes(from_dicts([{**SITES[0], "mpan": mistyped(mpan(0))}]))
    with pytest.raises(SystemExit, match="row 2, column mpan"):
        reband(ALLOCATE)
    assert Path("out.csv").read_text() == "the last result"


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_only_in_a_terminal(terminal, monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    reband(ALLOCATE)
    assert ("Writing the allocations: 100%" in screen.getvalue()) == terminal


def test_the_commands_start_without_django_or_pandas(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(PROJECT))
    script = f"""
import sys
from reband.cli import main
main(["boundaries", "sites.csv"])
main({ALLOCATE.split()})
print("Imported:", sorted({{"django", "celery", "pandas", "numpy"}} & sys.modules.keys()))
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert ran.stdout.endswith("Imported: []\n")
