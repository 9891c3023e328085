from datetime import UTC, datetime

from django.utils import timezone

from casework.timers.sweep import run_timers
from private_networks.models import ClaimState, LicenceExemptSystem, PrivateNetworkClaim
from reband.demo import private_networks
from reband.demo.cast import Demo
from tests.support.cases import make_people
from tests.support.private_networks import CONTRIBUTIONS, VOLUMES, homes

DRAFT = "not known to be in force"


def attach(tab, label, text, name="table.csv"):
    file = {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
    tab.page.get_by_label(label).first.set_input_files(file)


def check(tab, name):
    assert DRAFT in tab.text
    tab.check(f"private-{name}")


def test_a_claim_goes_from_application_to_statement(browse, clock):
    people = make_people()
    operator = browse(people.customer, "/private-networks/")
    operator.press("Register a network")
    operator.page.get_by_label("Name of the network").fill("Invented Park")
    operator.page.get_by_label("Distributor").select_option(str(people.distributor.organisation_id))
    operator.page.get_by_label("Level of connection").select_option("hv-network")
    operator.page.get_by_label("Fully Settled", exact=True).check()
    check(operator, "register")
    operator.press("Register")
    operator.press("List the embedded MPANs")
    attach(operator, "File", homes(3).replace("2020-01-01", "soon", 1))
    operator.press("Upload")
    assert "row 2, column connected_from" in operator.text
    check(operator, "upload")
    attach(operator, "File", homes(3))
    operator.press("Upload")
    operator.press("Claim a rebate")
    operator.page.get_by_label("Since when").fill("2026-04-01")
    attach(operator, "Evidence", "An invented diagram.", "diagram.txt")
    check(operator, "apply")
    operator.press("Claim a rebate")
    claim = PrivateNetworkClaim.objects.get().get_absolute_url()

    distributor = browse(people.distributor, claim)
    distributor.press("Accept the claim")
    distributor.press("Accept the claim")
    assert "31 March 2027" in distributor.text

    clock.move_to(datetime(2027, 4, 1, 9, tzinfo=UTC))
    run_timers(timezone.now())
    distributor.go(claim)
    assert "cannot be worked out yet" in distributor.text
    distributor.press("Upload contributions and volumes")
    distributor.page.get_by_label("Charging year").fill("2026/27")
    attach(distributor, "Contributions by network level", CONTRIBUTIONS)
    attach(distributor, "Volume forecast", VOLUMES)
    distributor.page.get_by_label("Where these figures come from").fill("Invented figures.")
    distributor.press("Upload")
    assert "£74.53" in distributor.text
    distributor.go(claim)
    check(distributor, "calculating")
    distributor.press("Make the statement")
    distributor.press("Make the statement")
    statement = PrivateNetworkClaim.objects.get().calculations.get().statement.reference
    distributor.press(statement)
    distributor.press("Issue the statement")
    distributor.press("Issue the statement")

    operator.go(claim)
    check(operator, "claim")
    operator.press(statement)
    assert "£223.59 is payable by" in operator.text
    check(operator, "statement")


def test_the_demo_has_a_claim_in_every_state_and_its_pages_are_accessible(browse):
    demo = Demo(timezone.now())
    demo.make_personas()
    private_networks.load(demo)
    assert {claim.state for claim in PrivateNetworkClaim.objects.all()} == set(ClaimState)
    tab = browse(demo.people["distributor"], "/private-networks/")
    check(tab, "list")
    for system, page, words in (
        ("Quayside", "", "Notional Engineering"),
        ("Quayside", "tariffs/", "contributions are invented"),
        ("Docks", "", "only a Fully Settled system can have a rebate"),
        ("Docks", "charged/", "no reading on 9 October 2026 for period 17"),
        ("Energy Park", "shares/", "44,150"),
    ):
        url = LicenceExemptSystem.objects.get(name=f"Invented {system}").get_absolute_url()
        tab.go(url + page)
        assert words in tab.text
        check(tab, f"{system}-{page[:-1]}")
