"""The Schedule's vocabulary: groups, tariffs, bands, classes and areas."""

from enum import StrEnum
from typing import Self

from schedule32.errors import InputError
from schedule32.working import in_a_sentence


class Term(StrEnum):
    """A value with a label for people. Letter case never matters."""

    label: str

    def __new__(cls, value: str, label: str = "") -> Self:
        member = str.__new__(cls, value)
        member._value_ = value
        member.label = label
        return member

    @classmethod
    def parse(cls, text: object) -> Self:
        wanted = str(text).strip().casefold()
        for member in cls:
            if member.casefold() == wanted:
                return member
        known = in_a_sentence([member.value for member in cls], "or")
        raise InputError(f"'{text}' is not a known {cls.noun()}: use {known}.")

    @classmethod
    def noun(cls) -> str:
        return "".join(f" {c.lower()}" if c.isupper() else c for c in cls.__name__).strip()

    @classmethod
    def choices(cls) -> list[tuple[str, str]]:
        return [(member.value, member.label) for member in cls]


class Group(Term):
    """The four groups of paragraph 1.5."""

    LV_NO_MIC = "lv-no-mic", "Low voltage, with no agreed capacity"
    LV_MIC = "lv-mic", "Low voltage, with an agreed capacity"
    HV = "hv", "High voltage"
    EHV = "ehv", "Extra-high voltage"

    @property
    def uses_capacity(self) -> bool:
        return self is not Group.LV_NO_MIC

    @property
    def unit(self) -> str:
        return "kVA" if self.uses_capacity else "kWh"

    @property
    def usual_tariff(self) -> "Tariff":
        return next(tariff for tariff in Tariff if tariff.group is self)


class Tariff(Term):
    """The tariffs that carry a banded residual (1.9)."""

    LV_AGGREGATED = "lv-aggregated", "Non-Domestic Aggregated"
    LV = "lv", "LV Site Specific"
    LV_SUB = "lv-sub", "LV Sub Site Specific"
    HV = "hv", "HV Site Specific"
    EHV = "ehv", "EHV"

    def name_in(self, band: "Band") -> str:
        """`HV Site Specific Band 3`"""
        return f"{self.label} {band.label}"

    @property
    def group(self) -> Group:
        return {
            Tariff.LV_AGGREGATED: Group.LV_NO_MIC,
            Tariff.LV: Group.LV_MIC,
            Tariff.LV_SUB: Group.LV_MIC,
            Tariff.HV: Group.HV,
            Tariff.EHV: Group.EHV,
        }[self]


class Band(Term):
    """The bands of 2.4, and No Residual for a Non-Final Demand Site (1.3)."""

    ONE = "1", "Band 1"
    TWO = "2", "Band 2"
    THREE = "3", "Band 3"
    FOUR = "4", "Band 4"
    NONE = "none", "No Residual"


class Direction(Term):
    IMPORT = "import", "Import"
    EXPORT = "export", "Export"


class Classification(Term):
    """Only a Final Demand Site is banded (1.2 to 1.4, 1.10)."""

    FINAL_DEMAND = "final-demand", "Final Demand Site"
    NON_FINAL_DEMAND = "non-final-demand", "Non-Final Demand Site"
    DOMESTIC = "domestic", "Domestic Premises"
    UNMETERED = "unmetered", "Unmetered Supply"


class GspGroup(Term):
    """The fourteen areas for which charges are published."""

    A = "_A", "Eastern England"
    B = "_B", "East Midlands"
    C = "_C", "London"
    D = "_D", "Merseyside and North Wales"
    E = "_E", "West Midlands"
    F = "_F", "North East England"
    G = "_G", "North West England"
    H = "_H", "Southern England"
    J = "_J", "South East England"
    K = "_K", "South Wales"
    L = "_L", "South West England"
    M = "_M", "Yorkshire"
    N = "_N", "Southern Scotland"
    P = "_P", "Northern Scotland"

    @classmethod
    def noun(cls) -> str:
        return "GSP group"

    @classmethod
    def parse(cls, text: object) -> Self:
        letter = str(text).strip()
        return super().parse(f"_{letter}" if len(letter) == 1 else letter)

    @property
    def usually_in_scotland(self) -> bool:
        return self in (GspGroup.N, GspGroup.P)
