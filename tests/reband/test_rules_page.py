import re

from django.utils.html import escape

from casework.kinds import all_kinds, kind_named
from reband.rules.diagrams import diagram_of
from reband.rules.paragraphs import SECTIONS
from reband.rules.readings import all_readings

LAST_PARAGRAPHS = {"1": 10, "2": 5, "3": 6, "4": 6, "5": 3, "5A": 2, "6": 4, "7": 17, "8": 2}


def test_every_paragraph_of_the_schedule_is_there():
    listed = " ".join(
        numbers for rules in SECTIONS.values() for numbers in rules if "DCP" not in numbers
    )
    expected = [f"{part}.{n}" for part, last in LAST_PARAGRAPHS.items() for n in range(1, last + 1)]
    assert sorted(re.findall(r"[0-9A.]+", listed)) == sorted(expected)


def test_a_stranger_sees_every_reading_and_the_setting_that_changes_it(client, monkeypatch):
    monkeypatch.setenv("REBAND_CALENDAR", "scotland")
    page = client.get("/rules/").text
    for reading in all_readings():
        assert escape(reading.text) in page
        assert reading.setting in page
    assert "Here it is set to scotland." in page


def test_the_diagram_has_the_machines_own_arrows():
    described = [arrow.description for arrow in diagram_of(kind_named("dispute")).arrows]
    assert "Lapse (7.5), by Reband: from “Waiting for confirmation” to “Lapsed”." in described
    for kind in all_kinds():
        arrows = {(move.name, move.target) for move in kind.moves if move.source != move.target}
        assert len(diagram_of(kind).arrows) == len(arrows)
