"""Changes to the register. Each is checked and recorded under the system's lock."""

from datetime import datetime

from django.db import transaction

from casework.errors import require_valid
from casework.models import User
from private_networks.forms.systems import BoundaryTariffForm, SystemForm
from private_networks.models import BoundaryTariff, LicenceExemptSystem
from private_networks.queries import systems
from private_networks.queries.claims import open_claim_on


def lock_system(pk: int) -> LicenceExemptSystem:
    return LicenceExemptSystem.objects.select_for_update(no_key=True).get(pk=pk)


def record_change(system: LicenceExemptSystem, text: str, *, user: User, now: datetime) -> None:
    system.changes.create(description=text, made_by=user, made_at=now)


@transaction.atomic
def save_system(*, form: SystemForm, user: User, now: datetime) -> LicenceExemptSystem:
    """Register a system, or change the form's instance."""
    before = lock_system(form.instance.pk) if form.instance.pk else None
    if before:
        systems.require_describer(user, before)
    else:
        systems.require_registrar(user)
    is_claimed = before is not None and open_claim_on(before) is not None
    if form.is_valid() and is_claimed and (reason := form.instance.no_rebate):
        form.add_error(None, f"The open rebate claim must be closed first. {reason}")
    require_valid(form)
    system = form.save()
    if before is None:
        record_change(system, "Registered the network.", user=user, now=now)
    elif changes := [
        f"{form[name].label} went from {old or 'none'} to {new or 'none'}."
        for name in form.fields
        if (old := getattr(before, name)) != (new := getattr(system, name))
    ]:
        record_change(system, " ".join(changes), user=user, now=now)
    return system


@transaction.atomic
def set_boundary_tariff(
    *, system: LicenceExemptSystem, form: BoundaryTariffForm, user: User, now: datetime
) -> BoundaryTariff:
    systems.require_boundary_pricer(user, lock_system(system.pk))
    require_valid(form)
    figures = dict(form.cleaned_data)
    year, direction = figures.pop("charging_year").start_year, figures.pop("direction")
    tariff, _ = system.boundary_tariffs.update_or_create(
        year=year, direction=direction, defaults=figures
    )
    entered = (
        f"{tariff.charge.whole_fixed_p_day}p a day, and {tariff.capacity_p_kva_day}p a day on "
        f"each of {tariff.agreed_kva} kVA"
    )
    record_change(system, f"Set the boundary's {tariff}: {entered}.", user=user, now=now)
    return tariff
