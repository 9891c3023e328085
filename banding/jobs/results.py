"""What a job hands to the action that ends it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.core.files import File


@dataclass(frozen=True)
class Result:
    job: int


@dataclass(frozen=True)
class Problems(Result):
    report: dict[str, Any]
    file: "File[bytes]"


@dataclass(frozen=True)
class Changes(Result):
    summary: dict[str, Any]
    file: "File[bytes]"


@dataclass(frozen=True)
class CheckedData(Result):
    data: dict[str, Any]


@dataclass(frozen=True)
class FoundBoundaries(Result):
    groups: dict[str, Any]


@dataclass(frozen=True)
class WrittenLists(Result):
    files: Sequence["File[bytes]"]
    meters: int
