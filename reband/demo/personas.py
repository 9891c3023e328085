"""Who can be signed in as. The distributors are real; everyone and everything else is invented."""

from dataclasses import dataclass

from casework.models import OrganisationKind as Kind
from casework.models import User

DOMAIN = "demo.example"


@dataclass(frozen=True)
class Persona:
    name: str
    does: str
    kind: str = ""
    organisation: str = ""
    code: str = ""

    @property
    def role(self) -> str:
        return str(Kind(self.kind).label) if self.kind else "Committee member"


def _member(name: str, electorate: str) -> Persona:
    return Persona(name, f"Was elected by {electorate}, and votes on disputes")


PERSONAS = {
    "customer": Persona(
        "Cora Example", "Challenges her sites' bands", Kind.CUSTOMER, "Example Foods Ltd"
    ),
    "agent": Persona(
        "Aled Placeholder", "Acts for Customers", Kind.AGENT, "Placeholder Energy Advice"
    ),
    "distributor": Persona(
        "Dina Sample", "Answers disputes and decides applications", Kind.DISTRIBUTOR, code="22"
    ),
    "secretariat": Persona(
        "Sam Specimen", "Runs disputes and meetings", Kind.SECRETARIAT, "Specimen Secretariat"
    ),
    "member_dno_1": _member("Nia Notreal", "distributors"),
    "member_dno_2": _member("Omar Madeup", "distributors"),
    "member_dno_3": _member("Priya Pretend", "distributors"),
    "member_supplier_1": _member("Rhys Fictive", "Suppliers"),
    "member_supplier_2": _member("Tess Imaginary", "Suppliers"),
    "member_supplier_3": _member("Uma Unreal", "Suppliers"),
    "supplier": Persona(
        "Sunil Mockup",
        "Is paid rebates, and certifies sites",
        Kind.SUPPLIER,
        "Mockup Power",
        "MOCK",
    ),
    "operator": Persona(
        "Opal Invented", "Runs a private network", Kind.CUSTOMER, "Invented Business Parks Ltd"
    ),
    "banding_agent": Persona(
        "Ben Notional", "Sets the band boundaries", Kind.BANDING_AGENT, "Notional Banding Agent"
    ),
    "authority": Persona(
        "Asha Standin", "Reads every case", Kind.AUTHORITY, "Stand-in Energy Authority"
    ),
    "consumer_body": Persona(
        "Colm Dummy", "Observes meetings", Kind.CONSUMER_BODY, "Dummy Consumer Advice"
    ),
    "other_customer": Persona(
        "Otis Fable", "Cannot see Cora's cases", Kind.CUSTOMER, "Fable Fabrications Ltd"
    ),
    "other_distributor": Persona(
        "Orla Makebelieve", "Cannot see Dina's cases", Kind.DISTRIBUTOR, code="18"
    ),
}


def email_of(persona: str) -> str:
    return f"{persona}@{DOMAIN}"


def existing_people() -> dict[str, User]:
    people = User.objects.filter(email__in=map(email_of, PERSONAS)).select_related("organisation")
    by_address = {person.email: person for person in people}
    return {name: by_address[email_of(name)] for name in PERSONAS if email_of(name) in by_address}
