from itertools import combinations, product

import pytest

from schedule32.quorum import (
    RESERVE_CONSTITUENCY,
    STANDING_ASIDE,
    Constituency,
    OfficeRole,
    Participant,
    Standing,
    judge_quorum,
)

# A name says what its holder is: d1 is the distributors' first member, and d1a their alternate.
MEMBERS = ["d1", "d2", "d3", "s1", "s2", "s3"]
NAMES = [*MEMBERS, *(f"{name}a" for name in MEMBERS), "x", "dr", "sr", "o"]
STATES = {
    "away": {},
    "here": {"present": True, "independent": True},
    "conflicted": {"present": True, "independent": False},
    "silent": {"present": True},
    "away-independent": {"independent": True},
    "away-conflicted": {"independent": False},
    "expired": {"present": True, "independent": True, "in_office": False},
    "uncalled": {"present": True, "independent": True, "called": False},
}


def person(name, state):
    role = {
        "x": OfficeRole.APPOINTEE,
        "o": OfficeRole.OBSERVER,
        "r": OfficeRole.RESERVE,
        "a": OfficeRole.ALTERNATE,
    }.get(name[-1], OfficeRole.MEMBER)
    return Participant(
        key=NAMES.index(name),
        name=name,
        role=role,
        constituency={"d": Constituency.DISTRIBUTORS, "s": Constituency.SUPPLIERS}.get(name[0]),
        seat=int(name[1]) if role.has_seat else None,
        **{"called": role is OfficeRole.RESERVE, **STATES[state]},
    )


PEOPLE = {(name, state): person(name, state) for name in NAMES for state in STATES}


def judge(**room):
    return judge_quorum(PEOPLE[pair] for pair in room.items())


def has_a_trio(names):
    """7.14 by search: some three of them include one elected by each side."""
    return any({"d", "s"} <= {name[0] for name in trio} for trio in combinations(names, 3))


def oracle(room):
    """Fill each chair in turn, as a clerk would."""
    here = {name for name, state in room.items() if state == "here"}
    chairs = here & {"x"}
    for member in MEMBERS:
        if member in here:
            chairs.add(member)
        elif room.get(member) != "silent" and f"{member}a" in here:
            chairs.add(f"{member}a")
    return chairs if has_a_trio(chairs) else chairs | (here & {"dr", "sr"})


def rooms(**states):
    return (dict(zip(states, chosen, strict=True)) for chosen in product(*states.values()))


def assert_agrees(room):
    quorum, expected = judge(**room), oracle(room)
    assert {one.name for one in quorum.sitting} == expected, room
    assert quorum.is_quorate == has_a_trio(expected), room


def test_every_attendance_and_conflict_of_the_six_members_agrees_with_the_oracle():
    for room in rooms(**dict.fromkeys(MEMBERS, ("away", "here", "conflicted", "silent"))):
        assert_agrees(room)


def test_every_attendance_of_the_members_and_alternates_agrees_with_the_oracle():
    for room in rooms(**dict.fromkeys(NAMES[:12], ("away", "here"))):
        assert_agrees(room)


def test_every_state_of_a_member_and_their_alternate_agrees_with_the_oracle():
    states = [state for state in STATES if state != "uncalled"]
    either = ("away", "here")
    for room in rooms(s1=states, s1a=states, d1=either, d2=either, s2=either, sr=either):
        assert_agrees(room)


def test_every_mix_of_appointee_reserves_and_observer_agrees_with_the_oracle():
    usual = ("away", "here", "conflicted")
    reserve = (*usual, "uncalled")
    members = dict.fromkeys(["d1", "d2", "s1", "s2"], ("conflicted", "here"))
    for room in rooms(**members, x=usual, dr=reserve, sr=reserve, o=("away", "here")):
        assert_agrees(room)


def test_those_who_could_be_called_are_those_in_some_smallest_party_that_makes_a_quorum():
    names = ["d1", "d2", "d3", "s1", "s1a", "x", "dr"]
    for room in rooms(**dict.fromkeys(names, ("away", "here"))):
        away = [name for name in names if room[name] == "away"]
        for size in range(4):
            parties = [
                party
                for party in combinations(away, size)
                if has_a_trio(oracle(room | dict.fromkeys(party, "here")))
            ]
            if parties:
                break
        named = {one.name for one in judge(**room).could_be_called}
        assert named == {name for party in parties for name in party}, room


def test_not_quorate_says_who_is_missing_and_who_could_be_called():
    quorum = judge(
        d1="here", d2="here", d3="away", s1="conflicted", s1a="away", s2="silent", sr="uncalled"
    )
    assert str(quorum.working) == (
        "Not quorate: it needs a member elected by Suppliers. "
        "Present and independent: d1 (Distributors) and d2 (Distributors). "
        "Yet to declare: s2. "
        "Could be called: s1a (Alternate, Suppliers) or sr (Panel reserve, Suppliers)."
    )
    assert quorum.working.paragraph == "7.14"
    assert quorum.working.readings == (STANDING_ASIDE,)


def test_it_says_so_when_nobody_could_help():
    quorum = judge(d1="here", d2="here", d3="here", x="away", s1="away-conflicted", s2="expired")
    assert quorum.working.steps[-1] == "Nobody else in office could make up the quorum."


@pytest.mark.parametrize(
    ("room", "missing"),
    [
        ({"d1": "here", "s1": "here"}, ("1 more member of any kind",)),
        ({"x": "here"}, ("a member elected by Distributors", "a member elected by Suppliers")),
        ({"s1": "here"}, ("a member elected by Distributors", "1 more member of any kind")),
    ],
)
def test_what_is_missing_adds_up_to_the_shortfall(room, missing):
    assert judge(**room).missing == missing


def test_a_reserve_sits_only_while_needed_and_the_result_names_the_reading():
    needed = judge(d1="here", d2="here", sr="here")
    assert needed.is_quorate
    assert needed.working.readings == (RESERVE_CONSTITUENCY,)
    spare = judge(d1="here", d2="here", s1="here", sr="here")
    assert spare.standing_of(NAMES.index("sr")) is Standing.NOT_NEEDED
