"""What a kind of case puts on its page, in the portal and the admin alike."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.http import HttpResponseBase
from django.template.loader import render_to_string

from casework.models import Case
from casework.roles import DETAILS
from schedule32.working import long_date


@dataclass(frozen=True)
class Fact:
    """A row of a panel. One with no value is left out."""

    label: str
    value: object
    url: str = ""
    hint: str = ""

    @property
    def text(self) -> str:
        if self.value is None:
            return ""
        if isinstance(self.value, bool):
            return "Yes" if self.value else "No"
        return long_date(self.value) if isinstance(self.value, date) else str(self.value)


@dataclass(frozen=True)
class Panel:
    """A section of a page. On a case page it is shown only to those who may see its `part`."""

    title: str
    facts: Sequence[Fact] = ()
    text: str = ""
    template: str = ""
    context: Mapping[str, Any] = field(default_factory=dict)
    part: str = DETAILS
    half: bool = False
    """Set on two panels in a row, it puts them side by side."""
    is_warning: bool = False
    discloses: Sequence[Case] = ()
    """Other cases that it quotes, on whose trails the view is recorded."""

    @property
    def body(self) -> str:
        return render_to_string(self.template, dict(self.context)) if self.template else ""


@dataclass(frozen=True)
class Download:
    """A file that is made when someone who may see its `part` asks for it."""

    name: str
    label: str
    respond: Callable[[], HttpResponseBase]
    part: str = DETAILS
    discloses: Sequence[Case] = ()
    """Other cases that it quotes, on whose trails the download is recorded."""
