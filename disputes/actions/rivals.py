"""One open dispute for each site and ground."""

from django.db.models import Q

from casework import access
from casework.actions import Step
from casework.errors import Refusal
from casework.locks import lock_organisation
from disputes.models import Dispute, State


def refuse_a_second_dispute(step: Step[Dispute]) -> None:
    dispute = step.case
    # The site may have no row to lock, but its distributor always has.
    lock_organisation(dispute.distributor_id)
    same_site = Q(meter=dispute.meter) | (Q(site=dispute.site) if dispute.site else access.NOTHING)
    rivals = Dispute.objects.filter(same_site, ground=dispute.ground, closed_at=None)
    rivals = rivals.exclude(pk=dispute.pk)
    in_doubt = Q(link_confirmed=False)
    if dispute.link_confirmed:
        # A stranger must not be able to keep a site's own Customer out.
        barring = rivals.exclude(in_doubt)
    else:
        # Nor learn from their own claims that two meters are on one site.
        rivals = rivals.exclude(in_doubt & ~Q(meter=dispute.meter))
        barring = rivals.exclude(in_doubt & Q(state=State.RETURNED))
    assert step.user is not None
    # The Secretariat sees every claim, so its sight of one is no reason to refuse.
    named = barring if step.user.is_staff else rivals
    if known := access.visible(step.kind, step.user, step.today).filter(pk__in=named).first():
        raise Refusal(f"{known} is already open for this site, on the same ground.", "7.3")
    if barring.exists():
        raise Refusal("This cannot be accepted online. Please contact the Secretariat.", "7.3")
