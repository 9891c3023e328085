"""Who is certifying, and what accepting a certificate would do."""

from datetime import date

from banding.models import Site
from banding.queries import correct_history, registrant_on
from casework.models import Organisation, OrganisationKind
from reclassification.models import FinalDemandReturn, ReturnState
from schedule32.backdating import Correction, Decision, Route
from schedule32.certification import Certifier, certifier_fault
from schedule32.mpan import is_msid
from schedule32.terms import Band
from schedule32.working import Working


def certifier_of(organisation: Organisation, *, meter: str, is_registrant: bool) -> Certifier:
    """In CMRS the site's own Registrant is its CVA Registrant, whatever its trade."""
    if is_msid(meter) and is_registrant:
        return Certifier.CVA_REGISTRANT
    by_kind: dict[str, Certifier] = {
        OrganisationKind.SUPPLIER: Certifier.SUPPLIER,
        OrganisationKind.CUSTOMER: Certifier.CUSTOMER,
    }
    return by_kind.get(organisation.kind, Certifier.OTHER)


def certifier_bar(site: Site, signer: Organisation, *, certificate_date: date) -> Working | None:
    """Until now the signer may only have said that it is the site's Registrant."""
    is_registrant = registrant_on(site, certificate_date) in (None, signer)
    certifier = certifier_of(signer, meter=site.lead_meter, is_registrant=is_registrant)
    return certifier_fault(certifier, meter=site.lead_meter)


def acceptance(*, certificate_date: date, decided_date: date) -> Decision:
    return Decision(
        route=Route.RECLASSIFICATION,
        decided_date=decided_date,
        corrections=(Correction(certificate_date, Band.NONE),),
    )


def acceptance_bar(site: Site, *, certificate_date: date, today: date) -> Working | None:
    held = correct_history(site, certificate_date, today)
    returns = FinalDemandReturn.objects.filter(site=site, state=ReturnState.RETURNED)
    if not held:
        reason = "The register has no band for the site since the certificate arrived."
    elif all(span.band is Band.NONE for span in held):
        reason = "The site is a Non-Final Demand Site already."
    elif returns.filter(stopped_date__gt=certificate_date).exists():
        reason = "The site stopped qualifying after this certificate, so it needs a new one."
    else:
        return None
    return Working("1.10", (reason,))
