import csv
import io
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from casework.errors import InvalidInput, NotYours
from private_networks.urls import urlpatterns
from tests.support.cases import api_as
from tests.support.private_networks import (
    CONTRIBUTIONS,
    VOLUMES,
    accepted,
    homes,
    park,
    register,
    table,
    upload,
    upload_tariffs,
)
from tests.support.tables import mistyped, mpan

NETWORKS = "/api/v1/private-networks/"
BOUNDARY, WHOLE, TENANT, SOLAR = mpan(90), mpan(91), mpan(1), mpan(2)
SIZED = "mpan,connected_from,direction,installed_kva\n"
READINGS = "mpan,date,period,kwh\n"


def readings(kwh_by_mpan, day="2026-10-01", periods=48):
    rows = (
        f"{meter},{day},{period},{kwh}\n"
        for meter, kwh in kwh_by_mpan.items()
        for period in range(1, periods + 1)
    )
    return READINGS + "".join(rows)


def metered(people, arrangement="difference-metering"):
    system = register(
        people.distributor,
        operator=people.customer.email,
        arrangement=arrangement,
        boundary_supplier=people.supplier.organisation,
        boundary_mpan=BOUNDARY,
        non_settlement_mpan=WHOLE,
    )
    meters = f"{SIZED}{TENANT},2020-01-01,import,\n{SOLAR},2020-01-01,export,\n"
    upload(system, "meters", meters, people.distributor)
    return system


def rows_of(response):
    return list(csv.reader(io.StringIO(response.getvalue().decode("utf-8-sig"))))[1:]


def test_a_network_is_registered_described_and_priced_through_the_api(people):
    operator, distributor = api_as(people.customer), api_as(people.distributor)
    details = {"name": "Park", "connection": "HV-Network", "arrangement": "fully-settled"}
    made = operator.post(NETWORKS, details | {"distributor": "code:22"}, format="json")
    assert (made.status_code, made.data["why_no_rebate"]) == (201, None)
    url = f"{NETWORKS}{made.data['id']}/"
    assert operator.put(url, details | {"name": "Yard"}, format="json").data["name"] == "Yard"
    listed = operator.post(f"{url}uploads/meters/", {"file": table(homes(2))})
    assert listed.data == {"outcome": "The list has 2 MPANs: 2 added and 0 removed."}
    assert distributor.get(NETWORKS).data["count"] == 1
    assert api_as(people.other_customer).get(NETWORKS).data["count"] == 0
    assert api_as(people.other_customer).put(url, details).status_code == 404
    assert api_as(people.supplier).post(NETWORKS, details).status_code == 403
    for client, text, status in (
        (operator, CONTRIBUTIONS, 403),
        (distributor, CONTRIBUTIONS.replace("residual", "rest"), 400),
        (distributor, CONTRIBUTIONS, 201),
    ):
        files = {"contributions": table(text), "volumes": table(VOLUMES)}
        body = {"year": "2025/26", "source": "Invented.", **files}
        assert client.post(f"{NETWORKS}contributions/", body).status_code == status


@pytest.mark.parametrize(
    ("details", "message"),
    [
        ({"boundary_mpan": BOUNDARY}, "Fully Settled system has no boundary meter"),
        ({"arrangement": "shared-metering"}, "Shared Metering needs the boundary's MPAN"),
        ({"boundary_mpan": mistyped(BOUNDARY)}, "check digit"),
        ({"connection": "mv"}, "'mv' is not one of the choices"),
        ({"distributor": "code:99"}, "distributor"),
    ],
)
def test_details_that_cannot_be_right_are_refused(people, details, message):
    with pytest.raises(InvalidInput) as raised:
        register(people.customer, **{"distributor": "code:22"} | details)
    assert message in str(raised.value).replace("\\", "")


def test_once_a_claim_is_accepted_only_the_distributor_changes_what_sets_the_rebate(people):
    system = accepted(people).system
    with pytest.raises(NotYours):
        upload(system, "meters", homes(9), people.customer)
    url = f"{NETWORKS}{system.pk}/"
    details = {"name": "Park", "connection": "gsp", "arrangement": "fully-settled"}
    assert api_as(people.customer).put(url, details).status_code == 403
    assert "claim must be closed first" in api_as(people.distributor).put(url, details).text


def test_every_page_of_a_network_is_hidden_from_others(people, client):
    system = park(people, f"{SIZED}{TENANT},2020-01-01,import,5\n", connection="gsp")
    routes = [str(route.pattern) for route in urlpatterns if "<id:pk>" in str(route.pattern)]
    paths = [
        f"/{r}".replace("<id:pk>", str(system.pk)).replace("<slug:name>", "meters") for r in routes
    ]
    for person, statuses in (
        (people.distributor, {200, 302}),
        *(
            (each, {404})
            for each in (people.other_customer, people.other_distributor, people.superuser)
        ),
    ):
        client.force_login(person)
        answers = [client.get(path) for path in paths]
        assert {answer.status_code for answer in answers} == statuses
        for answer in answers:
            if answer.status_code == 200 and not answer.streaming:
                assert "not known to be in force" in answer.text


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("meters", homes(1) + f"{TENANT},2024-01-01,,Homes", "row 3.*Row 2 has some of these"),
        ("meters", homes(1) + f"{SOLAR},2024-01-01,2023-01-01,Homes", "row 3.*is before"),
        ("meters", homes(1) + f"{SOLAR},2024-01-01,,", "row 3.*needs this customer"),
        ("usage", f"{mpan(9)},2025-04-01,2025-04-30,1,1,1,1", "row 2.*not one of the system"),
        ("usage", f"{TENANT},2025-03-01,2025-04-30,1,1,1,1", "row 2.*runs past 31 March"),
        ("usage", f"{TENANT},2025-04-01,2025-04-30,1,,1,1", "row 2.*amber_kwh.*needs a value"),
    ],
)
def test_a_faulty_file_names_its_row_and_changes_nothing(people, name, text, message):
    system = park(people)
    header = "mpan,from_date,to_date,red_kwh,amber_kwh,green_kwh,billed_gbp\n"
    with pytest.raises(InvalidInput, match=message):
        upload(system, name, header + text if name == "usage" else text, people.distributor)
    assert (system.embedded_meters.count(), system.usage.count()) == (2, 0)


def test_the_downloaded_list_can_be_uploaded_again(people, client):
    system = park(people, homes(2) + f"{mpan(3)},2021-02-03,2024-05-06,Works")
    client.force_login(people.customer)
    text = client.get(f"{system.get_absolute_url()}meters.csv").getvalue().decode()
    assert upload(system, "meters", text, people.customer).endswith("0 added and 0 removed.")
    assert system.embedded_meters.last().connected_to == date(2024, 5, 6)


def test_a_column_that_was_not_used_is_named(people):
    text = homes(1).replace("connected_to", "left_on")
    assert "not used: left_on" in upload(park(people), "meters", text, people.customer)


@pytest.mark.parametrize(
    ("arrangement", "payer"),
    [("difference-metering", "Supplier at the boundary"), ("shared-metering", "Primary Supplier")],
)
def test_146a_and_146b_follow_the_settings(people, client, settings, arrangement, payer):
    system = metered(people, arrangement)
    text = readings({BOUNDARY: 10, TENANT: 5, SOLAR: 2, WHOLE: "13.5"})
    upload(system, "half-hours", text, people.distributor)
    client.force_login(people.customer)
    url = system.get_absolute_url()
    for units, data, expected in (
        ("boundary", "supplied", (13.5, 0)),
        ("boundary", "summed", (13, 0)),
        ("all-metering-points", "supplied", (15, 2)),
    ):
        settings.DCP328_CHARGED_UNITS, settings.DCP328_BOUNDARY_DATA = units, data
        first = rows_of(client.get(f"{url}half-hours.csv?month=2026-10"))[0]
        assert (float(first[2]), float(first[3])) == expected
    assert f"charges the {payer}, Mockup Power Ltd" in client.get(f"{url}charged/").text


def test_a_missing_period_is_reported_until_it_is_supplied(people, client):
    system = metered(people)
    for day in range(1, 32):
        text = readings({WHOLE: 1}, f"2026-10-{day:02}")
        outcome = upload(system, "half-hours", text, people.distributor)
        assert ("still lack 2 readings" in outcome) == (day == 25)
    client.force_login(people.customer)
    url = f"{system.get_absolute_url()}charged/"
    page = client.get(url)
    assert page.context["total"] is None
    assert "no reading on 25 October 2026 for periods 49 to 50" in page.text
    rest = f"{READINGS}{WHOLE},25/10/2026,49,1\n{WHOLE},25/10/2026,50,0\n{WHOLE},25/10/2026,1,\n"
    upload(system, "half-hours", rest, people.distributor)
    assert client.get(url).context["total"].import_kwh == 31 * 48 + 1


def test_the_short_day_takes_46_periods_and_no_more(people):
    system, by = metered(people), people.distributor
    assert (
        upload(system, "half-hours", readings({WHOLE: 1}, "2026-03-29", 46), by)
        == "Saved 46 readings."
    )
    with pytest.raises(InvalidInput, match=r"row 48.*29 March 2026 has periods 1 to 46"):
        upload(system, "half-hours", readings({WHOLE: 1}, "2026-03-29", 47), by)


@pytest.mark.parametrize("kva", ["", "0"])
def test_28_5_a_system_with_no_installed_capacity_is_told_the_row(people, kva):
    with pytest.raises(InvalidInput, match=r"row 2, column installed_kva.*no installed"):
        park(people, f"{SIZED}{TENANT},2020-01-01,import,{kva}\n", connection="ehv-network")


def test_28_5_nets_the_embedded_meters_and_shares_the_boundarys_charges(people, client):
    meters = f"{TENANT},2020-01-01,,100\n{SOLAR},2020-01-01,export,50\n{mpan(3)},2020-01-01,,200"
    system = park(people, SIZED + meters, connection="ehv-network")
    upload(system, "half-hours", readings({TENANT: 3, mpan(3): 4, SOLAR: 9}), people.distributor)
    url = system.get_absolute_url()
    charges = {
        "charging_year": "2026/27",
        "direction": "import",
        "fixed_p_day": 10,
        "residual_p_day": 70,
        "sole_use_p_day": 20,
        "capacity_p_kva_day": 2,
        "agreed_kva": 150,
    }
    for person, status in ((people.customer, 403), (people.distributor, 302)):
        client.force_login(person)
        assert client.post(f"{url}boundary/", charges).status_code == status
    assert rows_of(client.get(f"{url}half-hours.csv?month=2026-10"))[0][2:4] == ["0", "2.000"]
    assert [row[3:] for row in rows_of(client.get(f"{url}shares.csv"))] == [
        ["33.33", "100.00"],
        ["66.67", "200.00"],
    ]


def test_pages_make_as_many_queries_for_a_large_network_as_for_a_small_one(people, client):
    upload_tariffs(people.distributor)
    claim = accepted(people)
    client.force_login(people.distributor)
    paths = [claim.get_absolute_url(), claim.system.get_absolute_url(), "/private-networks/"]
    paths += [NETWORKS, "/api/v1/private-network-claims/"]

    def queries():
        with CaptureQueriesContext(connection) as made:
            assert {client.get(path).status_code for path in paths} == {200}
        return len(made)

    queries()
    few = queries()
    upload(claim.system, "meters", homes(80), people.distributor)
    for number in (100, 200):
        accepted(people, park(people, homes(1, first=number)))
    assert queries() == few


def test_a_distributor_names_the_operator_and_is_shown_no_list_of_customers(people, client):
    client.force_login(people.distributor)
    assert "Fable Fabrications" not in client.get("/private-networks/new/").text
    with pytest.raises(InvalidInput, match="must sign up first"):
        register(people.distributor, operator="Nobody Ltd")
    system = register(people.distributor, operator="example foods ltd")
    assert system.operator == people.customer.organisation
