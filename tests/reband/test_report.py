from datetime import UTC, date, datetime
from io import BytesIO

import pytest
from pypdf import PdfReader

from reband.desk.report import charts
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


def test_the_figures(history):
    found = charts(date(2026, 11, 1), date(2027, 1, 31), today=date(2027, 1, 11))
    kinds, months, ends, stages, deadlines = (
        {b.label: (b.text, b.note) for b in c.bars} for c in found
    )
    assert kinds["Disputes"] == ("3", "")
    assert [text for text, _ in months.values()] == ["0", "3", "0"]
    assert ends == {"Dispute: Withdrawn": ("1", "")}
    assert stages == {"Notice sent": ("1.0", "(3)")}
    # The first answer was due on 8 January. The second is not due until the 13th.
    assert deadlines == {
        "Issue the notice (7.4)": ("50%", "1 of 2"),
        "Answer the notice (7.4)": ("0%", "0 of 1"),
    }


def test_neither_the_page_nor_the_pdf_holds_anything_confidential(history, people, client):
    client.force_login(people.authority)
    pdf = PdfReader(BytesIO(client.get("/report/?format=pdf").content))
    for text in (client.get("/report/").text, " ".join(page.extract_text() for page in pdf.pages)):
        assert "1 of 2" in text
        for secret in (history.reference, history.meter, "Example Foods", "Invented Works"):
            assert secret not in text


def test_it_is_for_the_secretariat_and_the_authority_and_checks_its_dates(people, client):
    client.force_login(people.distributor)
    assert client.get("/report/").status_code == 404
    client.force_login(people.secretariat)
    assert "ends before it starts" in client.get("/report/?last_date=2020-01-01").text
