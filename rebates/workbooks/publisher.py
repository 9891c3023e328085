"""Whose charges a workbook holds, and for which area."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath

from banding.distributors import PublishedDistributor, published_distributors
from rebates.published import published_charges
from rebates.workbooks.schedule import BandedTariff, EhvListing
from rebates.workbooks.sheets import words
from schedule32.charges import ChargingYear, Rate
from schedule32.mpan import CORE_LENGTH
from schedule32.terms import GspGroup

# Former and trading names, in the form that `_plain` gives.
_SAME_COMPANY = {
    "western power distribution": "national grid electricity distribution",
    "wpd": "national grid electricity distribution",
    "nged": "national grid electricity distribution",
    "north east": "northeast",
    "npg": "northern powergrid",
    "etcl": "electricity network company",
    "ipnl": "independent power networks",
    "global utility connections": "last mile electricity",
    "energetics electricity": "last mile electricity",
    "murphy power distribution": "mua electricity",
}
_COMMON_WORDS = {
    *("distribution", "electric", "electricity", "energy", "network", "networks", "power"),
    *("company", "limited", "ltd", "plc", "gsp", "group", "in"),
}
# Each area's everyday names, then the market participant id of its DNO.
_AREA_NAMES = {
    GspGroup.A: ("eastern", "east england", "east of england", "eelc", "epn"),
    GspGroup.B: ("east midlands", "emeb"),
    GspGroup.C: ("london", "lond", "lpn"),
    GspGroup.D: ("merseyside", "north wales", "manweb", "manw", "spm"),
    GspGroup.E: ("west midlands", "midlands", "mide"),
    GspGroup.F: ("northeast", "north eastern", "neeb"),
    GspGroup.G: ("north west", "north western", "norw", "enw", "enwl"),
    GspGroup.H: ("southern", "sout", "sepd"),
    GspGroup.J: ("south east", "south eastern", "seeb", "spn"),
    GspGroup.K: ("south wales", "swae"),
    GspGroup.L: ("south west", "south western", "sweb"),
    GspGroup.M: ("yorkshire", "yelg"),
    GspGroup.N: ("south scotland", "southern scotland", "sp distribution", "spow", "spd"),
    GspGroup.P: ("north scotland", "northern scotland", "scottish hydro", "hyde", "shepd"),
}
_MARKED_AREA = (
    re.compile(r"(?<![a-z])gsp(?:[\W_]*(?:group|area))?[\W_]*([a-hj-np])(?![a-z0-9])", re.I),
    re.compile(r"_([A-HJ-NP])(?![a-z0-9])", re.I),
    re.compile(r"(?<![a-z])(?:area|region|zone)[\W_]+([A-HJ-NP])(?![a-z0-9])", re.I),
    re.compile(r"(?:^(?=. ?[-_])|[ (-](?=.(?:\)| -| 20|$)))([A-HJ-NP])"),
)


def identify_distributor(
    publisher: str, sites: Sequence[EhvListing]
) -> PublishedDistributor | None:
    """By name; or, for a name that we do not know, by the MPANs that it lists."""
    name, known = _plain(publisher), published_distributors()
    named = [d for d in known.values() if _plain(d.name) in name]
    if named:
        # An IDNO may name its host too, and one DNO's name may hold another's.
        return max(named, key=lambda d: (d.home_gsp_group is None, len(d.name)))
    shortened = [d for d in known.values() if _own_words(d.name) == _own_words(publisher)]
    if len(shortened) == 1:
        return shortened[0]
    prefixes = Counter(m[:2] for site in sites for m in site.meters if len(m) == CORE_LENGTH)
    return known.get(prefixes.most_common(1)[0][0]) if prefixes else None


def _own_words(name: str) -> set[str]:
    return {word for word in _plain(name).split() if len(word) > 1} - _COMMON_WORDS


def marked_area(label: str) -> GspGroup | None:
    """`GSP N`, `GSP_N` or `_N`."""
    for pattern in _MARKED_AREA:
        letters = {letter.upper() for letter in pattern.findall(label)}
        if len(letters) == 1:
            return GspGroup.parse(letters.pop())
    return None


def named_area(label: str) -> GspGroup | None:
    plain = _plain(label)
    found = {n: area for area, names in _AREA_NAMES.items() for n in names if f" {n} " in plain}
    # "South Eastern" is not also "Eastern".
    areas = {a for n, a in found.items() if not any(n != o and n in o for o in found)}
    return areas.pop() if len(areas) == 1 else None


def area_in_file_name(name: str) -> GspGroup | None:
    stem = PurePath(name).stem
    return marked_area(stem) or named_area(stem)


def area_with_these_charges(tariffs: Sequence[BandedTariff], year: ChargingYear) -> GspGroup | None:
    """An IDNO mirrors its host, so its charges are those published for the area."""

    def same(area: GspGroup, row: BandedTariff) -> bool:
        rate = published_charges(area).rate(year, row.tariff, row.band)
        charges = (row.fixed_p_day, row.unit_rates)
        return isinstance(rate, Rate) and (rate.fixed_p_day, rate.unit_rates) == charges

    return next((area for area in GspGroup if all(same(area, row) for row in tariffs)), None)


def _plain(name: str) -> str:
    plain = f" {' '.join(word for word in words(name) if word != 'the')} "
    for former, present in _SAME_COMPANY.items():
        plain = plain.replace(f" {former} ", f" {present} ")
    return plain
