"""The kinds of value that a column can hold. Numbers and dates have modules of their own."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any, Protocol

from schedule32.errors import InputError
from schedule32.mpan import parse_meter, parse_mpan
from schedule32.terms import Term
from schedule32.typed import parse_yes_no

_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f]")
_BREAKS = re.compile(r"[^\S ]+")
_GUARDED_FORMULA = re.compile(r"'[=+\-@]")


class Kind(Protocol):
    def parse(self, text: str, /) -> Any:
        """Read a trimmed cell that is not blank, or raise an InputError."""


@lru_cache(maxsize=4096)
def spelling_key(text: str) -> str:
    """Strip a name of its case, spacing and punctuation."""
    return "".join(c for c in unicodedata.normalize("NFKC", text).casefold() if c.isalnum())


@dataclass(frozen=True)
class Text:
    """One line of text."""

    max_length: int = 255
    upper: bool = False

    def parse(self, text: str) -> str:
        if _CONTROL.search(text):
            raise InputError("This holds a control character. Type it again.")
        line = _BREAKS.sub(" ", unicodedata.normalize("NFC", text))
        if _GUARDED_FORMULA.match(line):
            line = line[1:]
        line = line.upper() if self.upper else line
        if len(line) > self.max_length:
            raise InputError(f"This is longer than {self.max_length} characters.")
        return line


@dataclass(frozen=True)
class Choice:
    """A member of a `Term`, by its value, its label or one of `spellings`."""

    term: type[Term]
    spellings: Mapping[str, Term] = field(default_factory=dict)

    @cached_property
    def _members(self) -> dict[str, Term]:
        labels = {member.label: member for member in self.term if member.label}
        values = {member.value: member for member in self.term}
        names = {**labels, **self.spellings, **values}
        return {spelling_key(name): member for name, member in names.items()}

    def parse(self, text: str) -> Term:
        name = text.removesuffix(".0")
        # Punctuation matters in a number: -1 is not band 1.
        if any(c.isalpha() for c in name) and spelling_key(name) in self._members:
            return self._members[spelling_key(name)]
        return self.spellings.get(name) or self.term.parse(name)


@dataclass(frozen=True)
class YesNo:
    def parse(self, text: str) -> bool:
        return parse_yes_no(text)


@dataclass(frozen=True)
class MeterId:
    """The core of an MPAN in any of its spellings, or a four-digit MSID."""

    def parse(self, text: str) -> str:
        return parse_meter(text)


@dataclass(frozen=True)
class LlfcInMpan:
    """The LLFC in a long MPAN's top line, or nothing. Faults are for the MPAN's own column."""

    def parse(self, text: str) -> str | None:
        try:
            return parse_mpan(text).llfc or None
        except InputError:
            return None


@dataclass(frozen=True)
class Parsed:
    """Whatever a function makes of the text. It raises InputError to refuse it."""

    function: Callable[[str], Any]

    def parse(self, text: str) -> Any:
        return self.function(text)
