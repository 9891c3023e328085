from datetime import date
from decimal import Decimal
from io import BytesIO

import openpyxl
import pytest
from django.utils import timezone

from casework.accounts.actions import appoint_agent
from casework.tables import TableError
from rebates.queries.portfolio import judge_portfolio
from tests.support.cases import evidence
from tests.support.disputes import site_for
from tests.support.sites import new_mpan


def sheet(*rows, header="MPAN,Site name,Tariff,Band,MIC (kVA)"):
    return evidence("sites.csv", "\n".join([header, *rows]).encode())


def judged(user, *rows, **options):
    return judge_portfolio(sheet(*rows, **options), user=user, today=date(2026, 12, 21))


def test_wrong_sites_come_first_with_the_worked_examples_rebate(people):
    wrong, right = judged(
        people.agent, f"{new_mpan()},Right,hv,3,1500", f"{new_mpan()},Wrong,hv,3,900"
    )
    assert (wrong.name, wrong.fitting, wrong.backdated_gbp) == ("Wrong", "2", Decimal("90873.28"))
    assert (right.is_wrong, right.yearly_gbp, right.backdated_gbp) == (False, 0, 0)


def test_each_period_is_judged_on_its_own_boundaries(people):
    # 450 kVA was above the first boundary of 422, and is under today's of 500.
    (verdict,) = judged(people.agent, f"{new_mpan()},Works,hv,1,450")
    assert (verdict.is_wrong, verdict.fitting, verdict.yearly_gbp) == (True, "1", 0)
    assert verdict.backdated_gbp < 0


def test_the_register_fills_in_a_clients_site_and_nobody_elses(people):
    row = f"{site_for(people, name='Secret Works').lead_meter},,,,900"
    with pytest.raises(TableError, match="needed to judge"):
        judged(people.agent, row)
    customer, agent = people.customer.organisation, people.agent.organisation
    appoint_agent(actor=people.customer, customer=customer, agent=agent, now=timezone.now())
    (verdict,) = judged(people.agent, row)
    assert (verdict.name, verdict.backdated_gbp) == ("Secret Works", Decimal("90873.28"))


def test_missing_charges_are_not_known_and_never_zero(people):
    (verdict,) = judged(people.agent, f"{new_mpan('10')},Works,ehv,4,100")
    assert (verdict.is_wrong, verdict.backdated_gbp) == (True, None)
    assert "missing" in verdict.note


def test_every_faulty_row_is_reported_at_once(people):
    with pytest.raises(TableError) as refused:
        judged(
            people.agent,
            "2.20001E+12,A,hv,3,900",
            f"{new_mpan()},B,hv,3,",
            f"{new_mpan('24')},C,hv,3,9",
        )
    assert [(each.row, each.column) for each in refused.value.problems] == [
        (2, "MPAN"),
        (3, "MIC (kVA)"),
        (4, "gsp_group"),
    ]


def test_the_spreadsheet_keeps_names_and_mpans_as_text(people, client):
    client.force_login(people.agent)
    mpan = new_mpan()
    response = client.post("/portfolio/", {"file": sheet(f"{mpan},=1+1,hv,3,900"), "download": ""})
    *_, row = openpyxl.load_workbook(BytesIO(response.getvalue())).active.iter_rows()
    assert [(cell.value, cell.data_type) for cell in row[:2]] == [(mpan, "s"), ("=1+1", "s")]
    assert row[8].value == 90873.28


def test_an_agent_goes_from_a_portfolio_to_a_dispute(people, browse):
    mpan = new_mpan()
    rows = sheet(f"{mpan},Wrong Works,hv,3,900", f"{new_mpan()},Right Works,lv,1,20").read()
    tab = browse(people.agent, "/")
    tab.press("Portfolio check")
    tab.page.get_by_label("Your list").set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": rows}
    )
    tab.press("Check these sites")
    assert "1 of 2 sites looks wrongly banded" in tab.text
    tab.check("portfolio")
    tab.press(f"Dispute {mpan}")
    assert tab.page.get_by_label("MPAN").input_value() == mpan
