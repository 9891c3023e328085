"""What each reader gets of a statement: on its page, in the API, in its files and in the ledger."""

import csv
import re
import subprocess
from datetime import date, timedelta
from decimal import Decimal
from io import BytesIO, StringIO
from zipfile import ZipFile

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from python_calamine import CalamineWorkbook

from casework.models import Appointment, Case, Message, Organisation
from casework.timers.sweep import run_timers
from rebates.actions.outcomes import Item, open_statement
from rebates.api.statements import RebateSerializer
from rebates.downloads import as_xlsx
from rebates.queries.extracts import Extract
from rebates.queries.outcomes import WITH_STATEMENT
from schedule32.working import Working
from tests.support.cases import act, api_as
from tests.support.programs import require
from tests.support.statements import (
    change_registrant,
    decide,
    pay,
    site_of,
    site_with_two_suppliers,
    source_case,
)


def get(user, url):
    client = Client()
    client.force_login(user)
    return client.get(url)


def download(user, statement, extension):
    return get(user, f"{statement.get_absolute_url()}files/statement.{extension}").getvalue()


def cells(content):
    book = CalamineWorkbook.from_filelike(BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def pdf_text(content):
    command = [require("pdftotext"), "-", "-"]
    return " ".join(subprocess.check_output(command, input=content).decode().split())


def csv_rows(content):
    return list(csv.DictReader(StringIO(content.decode("utf-8-sig"))))


def all_that_is_shown(user, statement):
    return {
        "page": get(user, statement.get_absolute_url()).text,
        "api": api_as(user).get(f"/api/v1/statements/{statement.reference}/").text,
        "pdf": pdf_text(download(user, statement, "pdf")),
        "xlsx": str(cells(download(user, statement, "xlsx"))),
        "csv": download(user, statement, "csv").decode(),
        "list": get(user, "/statements/").text + api_as(user).get("/api/v1/statements/").text,
        "ledger": get(user, "/ledger/?show=all").text + get(user, "/band-changes/").text,
        "mail": str(list(Message.objects.filter(recipient=user).values_list("subject", "body"))),
    }


def test_a_registrant_gets_its_own_lines_and_nothing_of_the_case_or_of_another(people):
    statement = pay(decide(site_with_two_suppliers(people)), people.distributor)
    secrets = [
        statement.source.reference,
        "Pretend Energy",
        "wrongly charged",
        "Disputes Committee (7.17)",
    ]
    secrets.append(f"CN-{people.other_supplier.organisation_id}")
    whole = all_that_is_shown(people.customer, statement)
    own = all_that_is_shown(people.supplier, statement)
    for place in ("page", "pdf", "xlsx"):
        assert all(secret in whole[place] for secret in secrets), place
    for place in ("page", "api", "pdf", "xlsx", "csv"):
        assert "41571.24" in whole[place].replace(",", ""), place
        assert "24135.73" in own[place].replace(",", ""), place
        assert place == "csv" or "billed from 1 January 2027" in own[place], place
    for place, text in own.items():
        for secret in [*secrets, "41571.24", "56028.45", "90873.29", "Example Foods"]:
            assert secret not in text.replace(",", ""), (place, secret)


def test_only_its_parties_and_the_overseers_can_find_a_statement(people):
    statement = decide(site_of(people))
    page = statement.get_absolute_url()
    insiders = {"customer", "distributor", "supplier", "secretariat", "authority"}
    for name, person in vars(people).items():
        wanted = 200 if name in insiders else 404
        for url in (page, f"{page}files/statement.csv", f"/api/v1{page}"):
            assert get(person, url).status_code == wanted, (name, url)
        for url in ("/statements/", "/ledger/", "/api/v1/ledger/"):
            listed = name in insiders and (name != "customer" or "ledger" not in url)
            assert (statement.reference in get(person, url).text) == listed, (name, url)


def test_a_supplier_sees_it_all_as_agent_and_only_its_own_once_the_appointment_ends(people):
    appointment = Appointment.objects.create(
        customer=people.customer.organisation,
        agent=people.supplier.organisation,
        appointed_at=timezone.now(),
    )
    statement = decide(site_with_two_suppliers(people), source=source_case(agent=appointment))
    url = f"/api/v1/statements/{statement.reference}/"
    assert get(people.supplier, url).json()["total_gbp"] == "90873.29"
    Appointment.objects.update(withdrawn_at=timezone.now())
    answer = get(people.supplier, url).json()
    assert (answer["total_gbp"], answer["case"]) == ("34844.84", None)


def test_a_registrant_recorded_in_error_loses_the_draft(people):
    site = site_of(people)
    statement = decide(site)
    change_registrant(site, people.other_supplier, date(2022, 4, 1))
    run_timers(timezone.now())
    assert get(people.supplier, statement.get_absolute_url()).status_code == 404
    assert "£90,873.28" in get(people.other_supplier, statement.get_absolute_url()).text


def test_a_supplier_that_takes_the_site_next_month_gets_the_band_change_alone(people):
    site = site_of(people)
    change_registrant(site, people.other_supplier, date(2027, 1, 1))
    statement = decide(site)
    answer = get(people.other_supplier, f"/api/v1/statements/{statement.reference}/").json()
    assert (answer["lines"], answer["total_gbp"]) == ([], "0.00")
    assert "Band 2" in answer["band_change"]
    assert "None of these lines is yours" in pdf_text(
        download(people.other_supplier, statement, "pdf")
    )


def test_each_csv_line_has_its_dates_days_rates_source_and_registrant(people):
    rows = csv_rows(download(people.distributor, decide(site_of(people)), "csv"))
    assert sum(Decimal(row["amount_gbp"]) for row in rows) == Decimal("90873.28")
    assert (
        rows[0].items()
        >= {
            "from_date": "2022-04-01",
            "to_date": "2023-03-31",
            "days": "365",
            "billed_p_day": "12677.57",
            "correct_p_day": "6065.04",
            "registrant": "Mockup Power Ltd",
            "source": "SWEB-Schedule of charges and other tables-2022 V.0.2.xlsx",
        }.items()
    )


def network_statement(people, amount="-894.36"):
    items = [
        Item(
            description="Domestic",
            quantity=Decimal(12),
            unit_gbp=Decimal(amount) / 12,
            amount_gbp=Decimal(amount),
        )
    ]
    return open_statement(
        source=source_case(operator=people.customer.organisation),
        distributor=people.distributor.organisation,
        payee=people.customer.organisation,
        about="Invented Park, 2022/23",
        from_date=date(2022, 4, 1),
        to_date=date(2023, 3, 31),
        items=items,
        working=Working("88B", ("Twelve customers.",)),
        notes=["These rules are a draft."],
        now=timezone.now(),
    )


def test_a_private_networks_statement_is_shown_and_paid_like_any_other(people):
    statement = pay(network_statement(people), people.distributor)
    shown = all_that_is_shown(people.customer, statement)
    assert statement.state == "settled"
    assert all("894.36" in shown[place] for place in shown if place != "mail")
    assert all("are a draft" in shown[place] for place in ("page", "api", "pdf", "xlsx"))


def without_stored_values(content):
    """So that a spreadsheet program has to work every formula out for itself."""
    stripped = BytesIO()
    with ZipFile(BytesIO(content)) as book, ZipFile(stripped, "w") as copy:
        for name in book.namelist():
            copy.writestr(name, re.sub(rb"</f><v>[^<]*</v>", b"</f>", book.read(name)))
    return stripped.getvalue()


def test_libreoffice_works_the_formulas_out_to_the_stored_values(people, tmp_path):
    site = site_of(people, name="=1+1")
    first = pay(decide(site), people.distributor)
    change_registrant(site, people.other_supplier, date(2023, 10, 1))
    run_timers(timezone.now())
    statements = [first, first.supplements.get(), network_statement(people)]
    books = {tmp_path / f"{each}.xlsx": as_xlsx(Extract(each)) for each in statements}
    for path, content in books.items():
        path.write_bytes(without_stored_values(content))
        assert cells(path.read_bytes()) != cells(content)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "out"]
    subprocess.run([require("soffice"), profile, *convert, *books], check=True, capture_output=True)
    for path, content in books.items():
        assert without_float_dust(
            cells((tmp_path / "out" / path.name).read_bytes())
        ) == without_float_dust(cells(content))
    assert ["Total", 90873.28, "", ""] in cells(next(iter(books.values())))["Statement"]


def without_float_dust(sheets):
    rows = (row for sheet in sheets.values() for row in sheet)
    return [
        round(cell, 6) if isinstance(cell, float) else cell
        for row in rows
        for cell in row
        if cell != ""
    ]


def test_the_ledger_says_what_is_owed_to_whom_and_since_when(people, clock):
    first = act(decide(site_with_two_suppliers(people)), "issue", people.distributor)
    act(
        first,
        "settle",
        people.distributor,
        payee=people.other_supplier.organisation_id,
        credit_note="CN-9",
    )
    clock.shift(timedelta(days=1))
    decide(site_of(people), since=date(2026, 4, 1))
    decide(site_of(people, tariff="ehv"))
    for person in (people.distributor, people.supplier, people.secretariat):
        assert get(person, "/api/v1/ledger/balances/").json()["results"] == [
            {
                "distributor": "National Grid Electricity Distribution (South West)",
                "payee": "Mockup Power Ltd",
                "issued_gbp": "34844.84",
                "not_yet_issued_gbp": "1350.31",
                "since_date": "2026-12-21",
                "statements": 2,
            }
        ]
        assert "1 statement is waiting for charges" in get(person, "/ledger/").text
    [row] = csv_rows(get(people.distributor, "/ledger/?show=settled&format=csv").getvalue())
    assert (row["payable_gbp"], row["credit_note"]) == ("56028.45", "CN-9")
    assert len(cells(get(people.distributor, "/ledger/?format=xlsx").getvalue())["Ledger"]) == 3
    assert "Nothing is owed" in get(people.other_supplier, "/ledger/").text


def test_balances_are_paged_longest_owed_first_with_the_total_of_them_all(people, clock):
    statement = decide(site_of(people), since=date(2026, 4, 1))
    clock.shift(timedelta(days=1))
    later = decide(site_of(people), since=date(2026, 4, 1))
    for number in range(10):
        payee = Organisation.objects.create(kind="supplier", name=f"Invented Supplier {number}")
        later.shares.create(payee=payee, payee_name=payee.name, total_gbp=1, payable_gbp="0.10")
    first, second = (get(people.distributor, f"/ledger/?owed={page}") for page in (1, 2))
    oldest, *rest = first.context["owed"]
    assert (oldest.since_date, oldest.statements) == (statement.received_date, 2)
    assert [(each.payee, each.since_date) for each in (*rest, *second.context["owed"])] == [
        (f"Invented Supplier {number}", date(2026, 12, 22)) for number in range(10)
    ]
    assert len(rest) == 9
    for page in (first, second):
        assert "£2,701.62" in page.text  # 1,350.31 twice, and ten times 10p.


def test_the_export_has_each_meters_last_word_for_the_next_billing_period(people):
    site = site_with_two_suppliers(people)
    decide(site)
    decide(site, "1")

    def changes(person, period=""):
        return csv_rows(get(person, f"/band-changes/?format=csv&period={period}").getvalue())

    [row] = changes(people.other_supplier)
    wanted = (site.lead_meter, "2027-01-01", "3", "1")
    assert (row["meter"], row["effective_date"], row["old_band"], row["new_band"]) == wanted
    assert changes(people.distributor, "2027-01") == [row]
    assert get(people.distributor, "/api/v1/band-changes/").json()["results"] == [row]
    assert changes(people.distributor, "2027-02") == []
    assert changes(people.supplier) == changes(people.other_distributor) == []
    assert get(people.customer, "/band-changes/").status_code == 404


@pytest.mark.parametrize(
    "query", ["ledger/?show=x", "band-changes/?period=soon", "band-changes/?period=0001-01"]
)
def test_a_bad_filter_is_a_400(people, query):
    for root in ("/", "/api/v1/"):
        assert get(people.distributor, root + query).status_code == 400


def test_more_statements_take_no_more_queries(people):
    first, client = decide(site_of(people)), Client()
    client.force_login(people.distributor)
    paths = ["statements/", "ledger/", "band-changes/"]
    field = RebateSerializer()

    def cost():
        with CaptureQueriesContext(connection) as queries:
            for url in [root + path for root in ("/", "/api/v1/") for path in paths]:
                assert client.get(url).status_code == 200
            sources = Case.objects.filter(reference__startswith="DN").order_by("pk")
            found = [field.get_attribute(case) for case in sources.prefetch_related(WITH_STATEMENT)]
            assert field.to_representation(found[0])["total_gbp"] == "90873.28"
        return len(queries)

    cost()
    few = cost()
    pay(first, people.distributor)
    for _ in range(3):
        site = site_of(people)
        pay(decide(site), people.distributor)
        change_registrant(site, people.other_supplier, date(2023, 10, 1))
    run_timers(timezone.now())
    assert cost() == few
    assert field.get_attribute(source_case()) is None
