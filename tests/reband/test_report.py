from datetime import UTC, date, datetime
from io import BytesIO

import pytest
from django.utils import timezone
from pypdf import PdfReader

from reband.desk import kept_report
from reband.desk.report import charts
from reband.desk.tallies import read_tallies
from reband.tasks import refresh_panel_report
from tests.support.cases import act
from tests.support.disputes import dispute_in


@pytest.fixture
def history(people, clock):
    """Three notices of 21 December: issued after 1 day and after 8, and one withdrawn unissued."""
    prompt, late, withdrawn = (dispute_in("submitted", people) for _ in range(3))
    clock.move_to(datetime(2026, 12, 22, 10, tzinfo=UTC))
    act(prompt, "issue", people.secretariat)
    act(withdrawn, "withdraw", people.customer)
    clock.move_to(datetime(2026, 12, 29, 10, tzinfo=UTC))
    act(late, "issue", people.secretariat)
    clock.move_to(datetime(2027, 1, 11, 10, tzinfo=UTC))
    return prompt


@pytest.fixture(params=["read for the period", "kept for all time"])
def figures(request, history):
    def read(*period):
        tallies = read_tallies(timezone.now(), None if "kept" in request.param else period)
        return [{b.label: (b.text, b.note) for b in c.bars} for c in charts(tallies, period)]

    return read


def test_the_figures(figures):
    kinds, months, ends, stages, deadlines = figures(date(2026, 11, 1), date(2027, 1, 31))
    assert kinds["Disputes"] == ("3", "")
    assert [text for text, _ in months.values()] == ["0", "3", "0"]
    assert ends == {"Dispute: Withdrawn": ("1", "")}
    assert stages == {"Notice sent": ("1.0", "(3)")}
    # The first answer was due on 8 January. The second is not due until the 13th.
    assert deadlines == {
        "Issue the notice (7.4)": ("50%", "1 of 2"),
        "Answer the notice (7.4)": ("0%", "0 of 1"),
    }


def test_a_period_holds_its_first_and_last_days_and_no_others(figures):
    kinds, months, ends, stages, _ = figures(date(2026, 12, 21), date(2026, 12, 21))
    assert (kinds["Disputes"], months) == (("3", ""), {"December 2026": ("3", "")})
    assert ends == stages == {}

    kinds, months, ends, stages, _ = figures(date(2026, 12, 22), date(2026, 12, 28))
    assert (kinds["Disputes"], months) == (("0", ""), {"December 2026": ("0", "")})
    assert ends == {"Dispute: Withdrawn": ("1", "")}
    assert stages == {"Notice sent": ("1.0", "(2)")}

    _, _, ends, stages, deadlines = figures(date(2026, 12, 29), date(2027, 1, 8))
    assert (ends, stages) == ({}, {"Notice sent": ("8.0", "(1)")})
    assert deadlines == {"Answer the notice (7.4)": ("0%", "0 of 1")}


def test_a_summer_day_ends_at_midnight_in_london(people, clock, figures):
    clock.move_to(datetime(2027, 6, 30, 23, 30, tzinfo=UTC))
    act(dispute_in("submitted", people), "withdraw", people.customer)
    assert figures(date(2027, 6, 30), date(2027, 6, 30))[2:4] == [{}, {}]
    assert figures(date(2027, 7, 1), date(2027, 7, 1))[2:4] == [
        {"Dispute: Withdrawn": ("1", "")},
        {"Notice sent": ("0.0", "(1)")},
    ]


def test_neither_the_page_nor_the_pdf_holds_anything_confidential(history, people, client):
    client.force_login(people.authority)
    pdf = PdfReader(BytesIO(client.get("/report/?format=pdf").content))
    for text in (client.get("/report/").text, " ".join(page.extract_text() for page in pdf.pages)):
        assert "1 of 2" in text
        for secret in (history.reference, history.meter, "Example Foods", "Invented Works"):
            assert secret not in text


def test_slow_figures_are_kept_until_beat_refreshes_them(history, people, client, monkeypatch):
    def disputes_received():
        return client.get("/report/?first_date=2026-12-03").context["charts"][0].bars[0].text

    client.force_login(people.secretariat)
    monkeypatch.setattr(kept_report, "SLOW_SECONDS", 0)
    refresh_panel_report()
    dispute_in("submitted", people)
    assert disputes_received() == "3"
    refresh_panel_report()
    assert disputes_received() == "4"

    monkeypatch.setattr(kept_report, "SLOW_SECONDS", float("inf"))
    refresh_panel_report()
    dispute_in("submitted", people)
    assert disputes_received() == "5"


def test_it_is_for_the_secretariat_and_the_authority_and_checks_its_dates(people, client):
    client.force_login(people.distributor)
    assert client.get("/report/").status_code == 404
    client.force_login(people.secretariat)
    assert "ends before it starts" in client.get("/report/?last_date=2020-01-01").text
