"""Who sits on a dispute, and whether they are enough (7.8 to 7.10, 7.14)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from schedule32.terms import Term
from schedule32.working import Reading, Working, in_a_sentence

MINIMUM_MEMBERS = 3
SEATS_PER_CONSTITUENCY = 3

STANDING_ASIDE = Reading(
    "7.14",
    "A member who is not independent of a dispute stands aside from that item and is not "
    "counted. The meeting can still be quorate without them.",
)
ONE_VOICE_A_SEAT = Reading(
    "7.8",
    "An alternate sits only when the seat's member is absent or stands aside, or the seat is "
    "vacant.",
)
RESERVE_CONSTITUENCY = Reading(
    "7.8(d)",
    "A Panel reserve counts for the constituency that elected them to the Panel, and sits only "
    "on a dispute that would not be quorate without reserves.",
)
APPOINTEE_CONSTITUENCY = Reading(
    "7.9", "The Authority's appointee counts toward the three, and for neither constituency."
)


class OfficeRole(Term):
    MEMBER = "member", "Elected member"
    ALTERNATE = "alternate", "Alternate"
    APPOINTEE = "appointee", "Authority's appointee"
    RESERVE = "reserve", "Panel reserve"
    OBSERVER = "observer", "Observer"

    @property
    def has_seat(self) -> bool:
        return self in (OfficeRole.MEMBER, OfficeRole.ALTERNATE)


class Constituency(Term):
    DISTRIBUTORS = "distributors", "Distributors"
    SUPPLIERS = "suppliers", "Suppliers"


class Standing(Term):
    """Whether somebody counts on a dispute, and if not, why."""

    SITTING = "sitting", "Counts, and may vote"
    OUT_OF_OFFICE = "out-of-office", "Not in office"
    OBSERVING = "observing", "May speak, but neither counts nor votes"
    STANDS_ASIDE = "stands-aside", "Stands aside: not independent"
    NOT_CALLED = "not-called", "Not called as a reserve"
    ABSENT = "absent", "Not present"
    SEAT_TAKEN = "seat-taken", "Not needed: the seat's member is present"
    NOT_NEEDED = "not-needed", "Not needed: quorate without reserves"
    UNDECLARED = "undeclared", "Has not yet declared independence"


@dataclass(frozen=True, kw_only=True)
class Participant:
    """One office holder, as they stand on one dispute. `independent` is None until declared."""

    key: int
    name: str
    role: OfficeRole
    constituency: Constituency | None = None
    seat: int | None = None
    in_office: bool = True
    present: bool = False
    independent: bool | None = None
    called: bool = False

    @property
    def voice(self) -> str:
        """What casts one vote: a seat, which a member and alternate share, or else the person."""
        if self.role.has_seat:
            return f"{self.constituency}-{self.seat}"
        return f"{self.role}-{self.key}"


@dataclass(frozen=True)
class Quorum:
    standings: tuple[tuple[Participant, Standing], ...]
    missing: tuple[str, ...]
    could_be_called: tuple[Participant, ...]
    working: Working

    @property
    def is_quorate(self) -> bool:
        return not self.missing

    @property
    def sitting(self) -> tuple[Participant, ...]:
        return _sitting(self.standings)

    def standing_of(self, key: int) -> Standing:
        found = (standing for person, standing in self.standings if person.key == key)
        return next(found, Standing.OUT_OF_OFFICE)


def judge_quorum(participants: Iterable[Participant]) -> Quorum:
    """Judge one dispute. Pass everyone who holds office, present or not, so that an inquorate
    result can say who would help."""
    everyone = tuple(participants)
    standings = _standings(everyone)
    sitting = _sitting(standings)
    missing = _missing(sitting)
    could_be_called = tuple(
        one for one in everyone if missing and _would_help(one, everyone, sitting)
    )
    steps = _explain(standings, missing, could_be_called)
    return Quorum(standings, missing, could_be_called, Working("7.14", steps, _readings(standings)))


def _standings(everyone: Sequence[Participant]) -> tuple[tuple[Participant, Standing], ...]:
    taken = {
        one.voice
        for one in everyone
        if one.role is OfficeRole.MEMBER
        and one.in_office
        and one.present
        and one.independent is not False
    }
    standings = tuple((one, _standing(one, taken, reserves_needed=False)) for one in everyone)
    if _shortfall(_sitting(standings)):
        return tuple((one, _standing(one, taken, reserves_needed=True)) for one in everyone)
    return standings


def _standing(one: Participant, taken: set[str], *, reserves_needed: bool) -> Standing:
    if not one.in_office:
        return Standing.OUT_OF_OFFICE
    if one.role is OfficeRole.OBSERVER:
        return Standing.OBSERVING
    if one.independent is False:
        return Standing.STANDS_ASIDE
    if one.role is OfficeRole.RESERVE and not one.called:
        return Standing.NOT_CALLED
    if not one.present:
        return Standing.ABSENT
    if one.role is OfficeRole.ALTERNATE and one.voice in taken:
        return Standing.SEAT_TAKEN
    if one.role is OfficeRole.RESERVE and not reserves_needed:
        return Standing.NOT_NEEDED
    return Standing.SITTING if one.independent else Standing.UNDECLARED


def _sitting(standings: Iterable[tuple[Participant, Standing]]) -> tuple[Participant, ...]:
    return tuple(one for one, standing in standings if standing is Standing.SITTING)


def _unrepresented(sitting: Sequence[Participant]) -> list[Constituency]:
    elected_by = {one.constituency for one in sitting if one.role is not OfficeRole.APPOINTEE}
    return [constituency for constituency in Constituency if constituency not in elected_by]


def _shortfall(sitting: Sequence[Participant]) -> int:
    """The fewest further people who could make a quorum."""
    return max(MINIMUM_MEMBERS - len(sitting), len(_unrepresented(sitting)))


def _missing(sitting: Sequence[Participant]) -> tuple[str, ...]:
    missing = [f"a member elected by {body.label}" for body in _unrepresented(sitting)]
    if others := _shortfall(sitting) - len(missing):
        missing.append(f"{others} more member{'s' if others > 1 else ''} of any kind")
    return tuple(missing)


def _would_help(
    candidate: Participant, everyone: Sequence[Participant], sitting: Sequence[Participant]
) -> bool:
    if candidate.independent is False:
        return False
    arrived = replace(candidate, present=True, independent=True, called=True)
    then = _standings([arrived if one is candidate else one for one in everyone])
    return _shortfall(_sitting(then)) < _shortfall(sitting)


def _explain(
    standings: Sequence[tuple[Participant, Standing]],
    missing: Sequence[str],
    could_be_called: Sequence[Participant],
) -> tuple[str, ...]:
    names = in_a_sentence([_describe(one) for one in _sitting(standings)])
    counted = f"Present and independent: {names}." if names else "Nobody counts yet."
    if not missing:
        return ("Quorate.", counted)
    steps = [f"Not quorate: it needs {in_a_sentence(list(missing))}.", counted]
    undeclared = [one for one, standing in standings if standing is Standing.UNDECLARED]
    if undeclared:
        steps.append(f"Yet to declare: {in_a_sentence([one.name for one in undeclared])}.")
    if to_call := [_describe(one) for one in could_be_called if one not in undeclared]:
        steps.append(f"Could be called: {in_a_sentence(to_call, 'or')}.")
    elif not could_be_called:
        steps.append("Nobody else in office could make up the quorum.")
    return tuple(steps)


def _describe(one: Participant) -> str:
    if one.role is OfficeRole.APPOINTEE or one.constituency is None:
        return f"{one.name} ({one.role.label})"
    if one.role is OfficeRole.MEMBER:
        return f"{one.name} ({one.constituency.label})"
    return f"{one.name} ({one.role.label}, {one.constituency.label})"


def _readings(standings: Sequence[tuple[Participant, Standing]]) -> tuple[Reading, ...]:
    roles = {one.role for one in _sitting(standings)}
    leaned_on = {
        STANDING_ASIDE: any(standing is Standing.STANDS_ASIDE for _, standing in standings),
        ONE_VOICE_A_SEAT: OfficeRole.ALTERNATE in roles,
        RESERVE_CONSTITUENCY: OfficeRole.RESERVE in roles,
        APPOINTEE_CONSTITUENCY: OfficeRole.APPOINTEE in roles,
    }
    return tuple(reading for reading, used in leaned_on.items() if used)
