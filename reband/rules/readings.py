"""Every reading that the rules declare, set beside the paragraph that it reads."""

import pkgutil
import re
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module

import schedule32
from reband.rules.paragraphs import SECTIONS
from schedule32.working import Reading

_DRAFT = "DCP328"
_NUMBER = re.compile(r"[0-9]+A?(?:\.[0-9]+)?[A-F]?")


@dataclass(frozen=True)
class Rule:
    numbers: str
    text: str
    readings: list[Reading] = field(default_factory=list)


def all_readings() -> list[Reading]:
    modules = pkgutil.walk_packages(schedule32.__path__, "schedule32.")
    declared = (value for module in modules for value in vars(import_module(module.name)).values())
    return list(dict.fromkeys(value for value in declared if isinstance(value, Reading)))


@cache
def rules_by_section() -> dict[str, list[Rule]]:
    sections = {title: [Rule(*each) for each in rules.items()] for title, rules in SECTIONS.items()}
    by_number = {
        key: rule for rules in sections.values() for rule in rules for key in _keys(rule.numbers)
    }
    for reading in all_readings():
        by_number[_keys(reading.paragraph)[0]].readings.append(reading)
    return sections


def _keys(numbers: str) -> list[tuple[bool, str]]:
    return [(_DRAFT in numbers, each) for each in _NUMBER.findall(numbers.replace(_DRAFT, ""))]
