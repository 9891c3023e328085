"""The Non-Final Demand certificate, and reclassification on it (1.10, 5A, 8.2)."""

from calendar import monthrange
from dataclasses import dataclass
from datetime import date

from schedule32.mpan import is_msid
from schedule32.terms import Term
from schedule32.working import Reading, Working, long_date

STORAGE_AND_GENERATION = Reading(
    "5A.1",
    "Paragraph 5A names only an Eligible Services Facility. A storage or generation site that is "
    "certified under 1.10 is treated in the same way.",
)
FOLLOWING_MONTH = Reading(
    "5A.2(a)",
    "The following month is the one after the distributor first held both the notification and "
    "the certificate, however long it then takes to accept them.",
)
RETURN_TO_FINAL_DEMAND = Reading(
    "1.10",
    "A site that stops qualifying has no valid certificate, so it is a Final Demand Site again. "
    "It is allocated under paragraph 4 and billed in that band from the next billing period.",
)


class Facility(Term):
    """The ways to meet the definition of a Non-Final Demand Site."""

    STORAGE = "storage", "Electricity storage"
    GENERATION = "generation", "Electricity generation"
    STORAGE_AND_GENERATION = "storage-and-generation", "Both storage and generation"
    ELIGIBLE_SERVICES = "eligible-services", "Eligible Services Facility (reactive power only)"

    @property
    def needs_export_meter(self) -> bool:
        return self is not Facility.ELIGIBLE_SERVICES

    @property
    def declaration(self) -> str:
        if self is Facility.ELIGIBLE_SERVICES:
            return (
                "The site provides nothing but reactive power services to the system operator. "
                "It neither stores nor generates, and uses power only to provide those services."
            )
        return (
            "The site stores or generates electricity. Its export meters measure nothing else, "
            "and its import meters measure only what that storage or generation needs."
        )


class Certifier(Term):
    SUPPLIER = "supplier", "a Supplier"
    CUSTOMER = "customer", "the Customer"
    CVA_REGISTRANT = "cva-registrant", "its CVA Registrant"
    OTHER = "other", "anyone else"


def certifier_fault(certifier: Certifier, *, meter: str) -> Working | None:
    """Why this party cannot certify the site with this MPAN or MSID, or None if it can."""
    if is_msid(meter):
        allowed = certifier in (Certifier.CUSTOMER, Certifier.CVA_REGISTRANT)
        rule = "A site registered in CMRS must be certified by the Customer or its CVA Registrant."
    else:
        allowed = certifier is Certifier.SUPPLIER
        rule = "A site registered in MPAS must be certified by a Supplier."
    return None if allowed else Working("8.2", (rule,))


def metering_fault(
    facility: Facility, *, import_meters: tuple[str, ...], export_meters: tuple[str, ...]
) -> Working | None:
    """Why these meters cannot be those of a Non-Final Demand Site, or None if they can."""
    if not import_meters:
        rule = "The certificate must name the site’s import meter."
    elif facility.needs_export_meter and not export_meters:
        rule = "A storage or generation site needs both an import meter and an export meter."
    elif twice := [m for m in export_meters if m in import_meters and not is_msid(m)]:
        # One MSID can record flows both ways, but an MPAN is for import or for export.
        rule = f"MPAN {twice[0]} cannot be both the import and the export meter."
    else:
        return None
    return Working("8.2", (rule,))


def reclassification_bar(
    *, notified_date: date | None, certificate_date: date | None
) -> Working | None:
    """What the distributor still lacks under 5A.1, or None once it has both."""
    if notified_date and certificate_date:
        return None
    lacking = "notification" if certificate_date else "certificate" if notified_date else ""
    held = f"The {lacking} has not arrived." if lacking else "Neither has arrived."
    needs = "The distributor needs both a notification that the site qualifies and a certificate."
    return Working("5A.1", (needs, held))


@dataclass(frozen=True)
class NoticeDue:
    start_date: date
    due_date: date
    working: Working


def registrants_notice_due(*, notified_date: date, certificate_date: date) -> NoticeDue:
    """The last day for telling the import and export Registrants (5A.2(a))."""
    start = max(notified_date, certificate_date)
    following = months_after(start, 1)
    due = following.replace(day=monthrange(following.year, following.month)[1])
    step = (
        f"The distributor had the notification and the certificate on {long_date(start)}, "
        f"and the following month ends on {long_date(due)}."
    )
    return NoticeDue(start, due, Working("5A.2(a)", (step,), (FOLLOWING_MONTH,)))


def months_after(day: date, months: int) -> date:
    """The same day of a later month, or its last day where the month is shorter."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))
