"""Exceptional circumstances: when a site may change band within a period (6.1 to 6.3)."""

from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from schedule32.bands import Boundaries, Figure, band_of, quantity
from schedule32.errors import InputError
from schedule32.terms import Band, Group, Term
from schedule32.working import Reading, Working, in_a_sentence

THRESHOLD_PERCENT = 50

RISE_FROM_ZERO = Reading(
    "6.3", "Where the site was allocated on a figure of zero, any rise passes."
)
NEW_BASELINE = Reading(
    "6.3",
    "After a reallocation, the new figure is the one against which a later change is measured. "
    "A material change that stays within its band changes nothing, not even that figure.",
)
DISTRIBUTOR_NEEDS_NO_DOCUMENTS = Reading(
    "6.2",
    "A distributor may start a reallocation itself. The threshold still applies, but the "
    "documents do not, because they are asked only of a Customer or Registrant who applies.",
)
DOCUMENTS_MAY_FOLLOW = Reading(
    "6.2",
    "An application cannot be sent through Reband without its documents. One that comes without "
    "them by e-mail or post keeps that date of receipt, but cannot be approved until they arrive.",
)
ALLOCATION_AT_RECEIPT = Reading(
    "6.3",
    "The allocation that an applicant seeks to change is the one in force when the request was "
    "received. If a new price control period starts before the decision, the new figure is "
    "banded on each period's own boundaries.",
)
LATER_REQUEST_STANDS = Reading(
    "6.4",
    "Where a later request or certificate for the site has been decided first, that decision "
    "stands, and the earlier application covers only the days before it.",
)
DECISION_TARGET = Reading(
    "6.4",
    "The Schedule gives the distributor no time limit. Reband shows a target of three months "
    "from receipt, and nothing turns on missing it.",
    setting="REBAND_APPLICATION_TARGET_MONTHS",
)
NO_BAND_TO_CHANGE = Working(
    "6.1", ("The site is a Non-Final Demand Site, so it has no band to change.",)
)


class Evidence(Term):
    CONNECTION_AGREEMENT = "connection_agreement", "the signed Connection Agreement"
    DIRECTORS_LETTER = "directors_letter", "a signed letter from a company director or equivalent"
    CONSUMPTION_HISTORY = "consumption_history", "the site’s consumption history"


class Ground(Term):
    VOLTAGE = "voltage", "The voltage of the connection has changed"
    CAPACITY = "capacity", "The agreed capacity has changed by more than half"
    CONSUMPTION = "consumption", "The forecast yearly consumption has changed by more than half"
    GROUP = "group", "The site has started or stopped being billed on an agreed capacity"

    @property
    def paragraph(self) -> str:
        return {
            Ground.VOLTAGE: "6.1(a)",
            Ground.CAPACITY: "6.1(b)(i)",
            Ground.CONSUMPTION: "6.1(b)(ii)",
            Ground.GROUP: "6.1(c)",
        }[self]

    @property
    def has_threshold(self) -> bool:
        return self in (Ground.CAPACITY, Ground.CONSUMPTION)

    @property
    def evidence(self) -> tuple[Evidence, ...]:
        return {
            Ground.CAPACITY: (Evidence.CONNECTION_AGREEMENT, Evidence.DIRECTORS_LETTER),
            Ground.CONSUMPTION: (Evidence.DIRECTORS_LETTER, Evidence.CONSUMPTION_HISTORY),
        }.get(self, ())

    @property
    def evidence_paragraph(self) -> str:
        return {Ground.CAPACITY: "6.2(a)", Ground.CONSUMPTION: "6.2(b)"}.get(self, "6.2")


@dataclass(frozen=True)
class Materiality:
    """`change_percent` is negative for a fall, and None for a rise from zero."""

    material: bool
    change_percent: Decimal | None
    working: Working


def materiality(*, allocated_on: Figure, now: Figure, unit: str) -> Materiality:
    """Whether a figure has moved by strictly more than half, up or down (6.3)."""
    before, after = _exact(allocated_on, unit), _exact(now, unit)
    move = f"From {quantity(before, unit)} to {quantity(after, unit)}"
    if before == 0 and after > 0:
        steps = (f"{move} is a rise from zero, which passes the threshold.",)
        return Materiality(True, None, Working("6.3", steps, (RISE_FROM_ZERO,)))
    change = (after - before) * 100 / before if before else Fraction()
    material = abs(change) > THRESHOLD_PERCENT
    percent = _shown(change)
    size = f"a {'rise' if change > 0 else 'fall'} of {abs(percent):,f}%" if change else "no change"
    verdict = "which is more than" if material else "and the change must be more than"
    step = f"{move} is {size}, {verdict} {THRESHOLD_PERCENT}%."
    return Materiality(material, percent, Working("6.3", (step,)))


def material_limits(allocated_on: Figure) -> tuple[Fraction, Fraction]:
    """A new figure passes 6.3 if it is below the first of these or above the second."""
    margin = Fraction(allocated_on) * THRESHOLD_PERCENT / 100
    return Fraction(allocated_on) - margin, Fraction(allocated_on) + margin


def fitting_grounds(group: Group, new_group: Group) -> tuple[Ground, ...]:
    """The grounds of 6.1 that describe a move between two groups, or a change within one."""
    if new_group is group:
        return (Ground.CAPACITY if group.uses_capacity else Ground.CONSUMPTION,)
    both_at_low_voltage = {group, new_group} == {Group.LV_MIC, Group.LV_NO_MIC}
    return (
        *(() if both_at_low_voltage else (Ground.VOLTAGE,)),
        *((Ground.GROUP,) if group.uses_capacity != new_group.uses_capacity else ()),
    )


def ground_fault(ground: Ground, group: Group, new_group: Group) -> Working | None:
    """Why a ground does not describe the change, or None if it does."""
    if ground in fitting_grounds(group, new_group):
        return None
    return Working(ground.paragraph, (_misfit(ground, group),))


def evidence_fault(ground: Ground, missing: Collection[Evidence]) -> Working | None:
    if not missing:
        return None
    lacking = in_a_sentence([item.label for item in missing])
    step = f"The application cannot be approved without {lacking}."
    return Working(ground.evidence_paragraph, (step,), (DOCUMENTS_MAY_FOLLOW,))


def missing_evidence(
    ground: Ground, held: Collection[str], *, started_by_distributor: bool = False
) -> tuple[Evidence, ...]:
    """What 6.2 still asks for."""
    if started_by_distributor:
        return ()
    return tuple(item for item in ground.evidence if item not in held)


@dataclass(frozen=True)
class Assessment:
    """`bar` is why paragraph 6 does not allow the reallocation, or None if it does."""

    new_band: Band
    changes_band: bool
    materiality: Materiality | None
    bar: Working | None
    working: Working

    @property
    def is_eligible(self) -> bool:
        return self.bar is None and self.changes_band


def assess(
    ground: Ground,
    *,
    group: Group,
    band: Band,
    allocated_on: Figure | None,
    new_figure: Figure,
    boundaries: Boundaries,
) -> Assessment:
    """Test a change against 6.1 and 6.3. `boundaries` are those of the site's new group."""
    placed = band_of(new_figure, boundaries)
    changes_band = (boundaries.group, placed.band) != (group, band)
    measured = bar = None
    if misfit := ground_fault(ground, group, boundaries.group):
        bar = misfit
    elif ground.has_threshold and allocated_on is None:
        unknown = "The figure on which the site was allocated is needed to measure the change."
        bar = Working("6.3", (unknown,))
    elif ground.has_threshold and allocated_on is not None:
        measured = materiality(allocated_on=allocated_on, now=new_figure, unit=group.unit)
        bar = None if measured.material else measured.working
    parts = [measured.working, placed.working] if measured else [placed.working]
    steps = [step for part in parts for step in part.steps]
    readings = [reading for part in parts for reading in part.readings]
    if bar is None and not changes_band:
        steps.append("The site is in that band already, so nothing changes.")
        readings.append(NEW_BASELINE)
    working = Working(ground.paragraph, tuple(steps), tuple(readings))
    return Assessment(placed.band, changes_band, measured, bar, working)


def _misfit(ground: Ground, group: Group) -> str:
    billed_on = "its agreed capacity" if group.uses_capacity else "its consumption"
    match ground:
        case Ground.VOLTAGE:
            return "The site is already connected at that voltage."
        case Ground.GROUP:
            return f"The site is banded on {billed_on} now, and still would be on that tariff."
        case _:
            return f"The site is banded on {billed_on}, so that is the figure which must change."


def _exact(figure: Figure, unit: str) -> Fraction:
    if (isinstance(figure, Decimal) and not figure.is_finite()) or figure < 0:
        raise InputError(f"A site's figure must be zero or more {unit}, not {figure}.")
    return Fraction(figure)


def _shown(percent: Fraction) -> Decimal:
    """Two places, half up, or as many more as it takes not to look like exactly the threshold."""
    size, places = abs(percent), 2
    while True:
        rounded = Fraction((size * 10**places + Fraction(1, 2)) // 1, 10**places)
        if rounded != THRESHOLD_PERCENT or size == THRESHOLD_PERCENT:
            break
        places += 1
    digits = f"{Decimal(rounded.numerator) / rounded.denominator:f}"
    return Decimal(f"-{digits}" if percent < 0 and rounded else digits)
