"""Listing and finding sites. Each page is read along an index from where the last one ended."""

import re
from dataclasses import dataclass
from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet

from banding.keywords import LONGEST_WORD, words
from banding.models import Allocation, Keyword, Record, Site
from banding.queries.access import own_registrations, sites_seen_in_full, visible_sites
from casework.models import User
from schedule32.errors import InputError
from schedule32.mpan import is_msid, parse_meter

PAGE_SIZE = 25
_MOST_WORDS = 5
_ENOUGH_TO_BE_COMMON = 500
_POSTCODE = re.compile(r"[a-z]{1,2}[0-9][a-z0-9]? [0-9][a-z]{0,2}")
_CURSOR = re.compile(r"(?P<word>[a-z0-9]*)\.(?P<site>[0-9]{1,18})")


@dataclass(frozen=True)
class Listed:
    site: Site
    # None where nothing is billed today, or the viewer is no longer the site's Registrant.
    billed: Allocation | None


@dataclass(frozen=True)
class Page:
    rows: list[Listed]
    next_cursor: str


@dataclass(frozen=True, order=True)
class _Position:
    word: str
    site: int


def search_sites(
    user: User, *, today: date, text: str = "", cursor: str = "", size: int = PAGE_SIZE
) -> Page:
    """Sites by MPAN or MSID, or by how the words of their name or their postcode begin."""
    after = _position(cursor)
    if not text.strip():
        found = _all(user, after, size + 1)
    elif _is_meant_as_a_meter(text):
        found = _by_meter(user, text)
    else:
        by_msid = _by_meter(user, text) if is_msid(text.strip()) and not cursor else []
        found = by_msid or _by_words(user, text, after, size + 1)
    shown, more = found[:size], len(found) > size
    return Page(
        rows=_listed(user, [position.site for position in shown], today),
        next_cursor=f"{shown[-1].word}.{shown[-1].site}" if more else "",
    )


def _position(cursor: str) -> _Position:
    if not cursor:
        return _Position("", 0)
    if match := _CURSOR.fullmatch(cursor):
        return _Position(match["word"], int(match["site"]))
    raise InputError("That link to a later page is incomplete. Start the search again.")


def _is_meant_as_a_meter(text: str) -> bool:
    digits = sum(character.isdigit() for character in text)
    return digits > 4 and digits > 0.6 * len("".join(text.split()))


def _by_meter(user: User, text: str) -> list[_Position]:
    found = visible_sites(user).filter(meters=parse_meter(text)).values_list("pk", flat=True)
    return [_Position("", pk) for pk in found]


def _all(user: User, after: _Position, limit: int) -> list[_Position]:
    in_full = sites_seen_in_full(user).filter(pk__gt=after.site).order_by("pk")
    registered = own_registrations(user).filter(site__gt=after.site).order_by("site_id")
    ids = {
        *in_full.values_list("pk", flat=True)[:limit],
        *registered.values_list("site_id", flat=True).distinct()[:limit],
    }
    return [_Position("", pk) for pk in sorted(ids)[:limit]]


def _by_words(user: User, text: str, after: _Position, limit: int) -> list[_Position]:
    wanted = words(text)[:_MOST_WORDS]
    if _POSTCODE.fullmatch(" ".join(wanted)):
        wanted = ["".join(wanted)]
    if not wanted:
        return []
    # The choice of word shows in the cursor, so it must not depend on sites that are hidden.
    if len(wanted) > 1:
        wanted.sort(key=lambda word: (_commonness(user, word), word))
    rarest, *others = wanted
    same_site = Q(site=OuterRef("site"))
    matches = (
        _seen_by(user, _starting(rarest))
        .filter(Q(word__gt=after.word) | Q(site__gt=after.site), word__gte=after.word)
        .filter(*(Exists(_starting(word).filter(same_site)) for word in others))
        .exclude(Exists(_starting(rarest).filter(same_site, word__lt=OuterRef("word"))))
    )
    rows = matches.order_by("word", "site_id").values_list("word", "site_id")[:limit]
    return [_Position(*row) for row in rows]


def _commonness(user: User, word: str) -> int:
    return _seen_by(user, _starting(word))[:_ENOUGH_TO_BE_COMMON].count()


def _starting(prefix: str) -> QuerySet[Keyword]:
    return Keyword.objects.filter(word__range=(prefix, prefix.ljust(LONGEST_WORD, "z")))


def _seen_by(user: User, keywords: QuerySet[Keyword]) -> QuerySet[Keyword]:
    return keywords.filter(Exists(visible_sites(user).filter(pk=OuterRef("site"))))


def _listed(user: User, ids: list[int], today: date) -> list[Listed]:
    sites = Site.objects.select_related("distributor").in_bulk(ids)
    current = {
        *sites_seen_in_full(user).filter(pk__in=ids).values_list("pk", flat=True),
        *own_registrations(user)
        .filter(Q(to_date=None) | Q(to_date__gte=today), from_date__lte=today, site__in=ids)
        .values_list("site_id", flat=True),
    }
    billed = Allocation.objects.on(today).filter(site__in=ids, record=Record.BILLED)
    by_site = {row.site_id: row for row in billed if row.site_id in current}
    return [Listed(sites[pk], by_site.get(pk)) for pk in ids]
