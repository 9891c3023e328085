"""Laying out a state machine: its states in a column, and each action as a numbered arrow."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

from django.utils.text import capfirst

from casework.kinds import CaseKind, Stage
from schedule32.working import in_a_sentence

BOX_WIDTH = 200
_LEAST_BOX_HEIGHT = 34
_GAP = 34
_PORT = 13
_FIRST_LANE = BOX_WIDTH + 30
_LANE = 24


@dataclass(frozen=True)
class Box:
    stage: Stage
    top: int
    height: int

    @property
    def middle(self) -> int:
        return self.top + self.height // 2


@dataclass(frozen=True)
class Arrow:
    number: int
    description: str
    line: str
    head: str
    badge: tuple[int, int]


@dataclass(frozen=True)
class Diagram:
    kind: CaseKind[Any]
    boxes: list[Box]
    arrows: list[Arrow]
    width: int
    height: int
    box_width: int = BOX_WIDTH


def diagram_of(kind: CaseKind[Any]) -> Diagram:
    order = list(kind.stages)
    sources: dict[tuple[str, str], list[str]] = defaultdict(list)
    for move in sorted(kind.moves, key=lambda move: order.index(move.source)):
        if move.source != move.target:
            sources[move.name, move.target].append(move.source)
    moves = sorted(
        sources.items(), key=lambda move: (order.index(move[0][1]), order.index(move[1][0]))
    )

    # One arrow into each state can drop straight from the state above. The rest go round the side.
    straight = {
        target: name
        for (name, target), starts in moves
        if [order.index(start) + 1 for start in starts] == [order.index(target)]
    }
    sideways = [move for move in moves if straight.get(move[0][1]) != move[0][0]]
    boxes = _boxes(
        kind, Counter(state for (_, end), starts in sideways for state in (*starts, end))
    )

    ports: Counter[str] = Counter()
    lanes: list[list[range]] = []
    drawn = {}
    for (name, target), starts in sorted(sideways, key=lambda move: _reach(move, order)):
        heights = []
        for state in (*starts, target):
            ports[state] += 1
            heights.append(boxes[state].top + ports[state] * _PORT)
        drawn[name, target] = _round_the_side(heights, lanes)
    for target, name in straight.items():
        drawn[name, target] = _straight_down(boxes[target].top)

    arrows = [
        Arrow(number, _describe(kind, name, starts, target), *drawn[name, target])
        for number, ((name, target), starts) in enumerate(moves, start=1)
    ]
    last = boxes[order[-1]]
    width = _FIRST_LANE + len(lanes) * _LANE
    return Diagram(kind, list(boxes.values()), arrows, width, last.top + last.height + 2)


def _boxes(kind: CaseKind[Any], ports: Counter[str]) -> dict[str, Box]:
    boxes, top = {}, 2
    for state, stage in kind.stages.items():
        boxes[state] = Box(stage, top, max(_LEAST_BOX_HEIGHT, (ports[state] + 1) * _PORT))
        top += boxes[state].height + _GAP
    return boxes


def _reach(move: tuple[tuple[str, str], list[str]], order: list[str]) -> int:
    places = [order.index(state) for state in (*move[1], move[0][1])]
    return max(places) - min(places)


def _straight_down(end: int) -> tuple[str, str, tuple[int, int]]:
    x = BOX_WIDTH // 2
    return f"M{x} {end - _GAP}V{end}", f"M{x} {end}l-4 -8h8z", (x + 20, end - _GAP // 2)


def _round_the_side(
    heights: list[int], lanes: list[list[range]]
) -> tuple[str, str, tuple[int, int]]:
    """The last height is the target's. It takes the innermost lane that is free all the way."""
    top, bottom, end = min(heights), max(heights), heights[-1]
    span = range(top - 4, bottom + 4)
    for lane in lanes:
        if all(span.start >= used.stop or span.stop <= used.start for used in lane):
            break
    else:
        lanes.append(lane := [])
    lane.append(span)
    x = _FIRST_LANE + _LANE * next(at for at, each in enumerate(lanes) if each is lane)
    line = "".join(f"M{BOX_WIDTH} {y}H{x}" for y in heights) + f"M{x} {top}V{bottom}"
    return line, f"M{BOX_WIDTH} {end}l8 -4v8z", (x, end + (20 if end == top else -20))


def _describe(kind: CaseKind[Any], name: str, starts: list[str], target: str) -> str:
    action = kind.actions.get(name)
    label = action.label if action else capfirst(name.replace("_", " "))
    who = f", by {in_a_sentence([role.label for role in action.by], 'or')}" if action else ""
    cited = f" ({action.paragraph})" if action and action.paragraph else ""
    froms = in_a_sentence([f"“{kind.stages[start].label}”" for start in starts], "or")
    return f"{label}{cited}{who}: from {froms} to “{kind.stages[target].label}”."
