"""The charges in use."""

from casework.models import Organisation
from rebates.models.charges import BandCharge
from rebates.published import published_charges
from schedule32.charges import Charges
from schedule32.terms import GspGroup


def charges_in_use(*, distributor: Organisation, gsp_group: GspGroup) -> Charges:
    """What ships, overlaid by each issue that this distributor has accepted, in one query.

    An issue replaces only the rates that it gives, so a reissue that leaves the EHV residuals
    blank keeps those that were typed in.
    """
    accepted = (
        BandCharge.objects.filter(
            issue__distributor=distributor, issue__gsp_group=gsp_group, issue__version__isnull=False
        )
        .select_related("issue")
        .order_by("issue__version")
    )
    return published_charges(gsp_group).superseded_by({row.key: row.rate for row in accepted})
