"""What a load would change. Nothing here writes to the register."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from importlib.resources import files as package_files
from itertools import chain
from typing import Any

from duckdb import DuckDBPyConnection

from banding.bulk import Sites, open_sites
from banding.loading import checks
from banding.loading.terms import REGISTER_COLUMNS, LoadTerms
from banding.loading.transfer import Transfer, batches, set_variables
from banding.models import Allocation, Exclusion, Meter, Registration, Site
from banding.queries import boundaries_for, home_gsp_group
from banding.queries.cases import sites_in_open_cases
from banding.queries.reviews import bands_carry_on
from casework.models import Organisation
from casework.tables.fast import Progress, literal
from schedule32.allocation import Settlement
from schedule32.bands import Boundaries
from schedule32.tenure import Occasion, other_information
from schedule32.terms import Group, GspGroup, Tariff
from schedule32.working_days import ONE_DAY

CHANGES_HEADER = ("mpan", "change", "before", "after")
_WHEN_KEPT = """
    WHEN verdict = 'kept_for_a_case' THEN 'Band kept: it rests on a case'
    WHEN verdict = 'kept_for_the_period' THEN 'Band kept until the period ends'
"""
_CHANGES = f"""
    SELECT lead_meter, CASE
               {_WHEN_KEPT}
               WHEN is_carried_on THEN 'Band carries on: the review was late'
               WHEN is_absent THEN 'Not in the file: allocated from the register'
               WHEN band_before <> band_after THEN 'Band changes'
               ELSE 'Figure or tariff changes'
           END,
           band_before,
           if(verdict LIKE 'kept%', band_after || ' (file: ' || band || ')', band_after)
    FROM bands
    WHERE verdict NOT IN ('added', 'unchanged') OR is_absent OR band_before <> band_after
    UNION ALL
    SELECT lead_meter, CASE {_WHEN_KEPT} ELSE 'Taken out of the bands: ' || class END,
           band, if(verdict LIKE 'kept%', band || ' (file: ' || class || ')', NULL)
    FROM marked_sites WHERE verdict <> 'unchanged'
    UNION ALL
    SELECT mpan, 'Registrant changes', registrant.name, supplier FROM registrations
    LEFT JOIN held_registrations held ON held.id = replaces
    LEFT JOIN held_registrants registrant ON registrant.id = held.registrant_id
    WHERE is_a_change
    UNION ALL
    SELECT mpan, 'Meter added to a site', NULL, NULL FROM new_meters WHERE key > 0
    UNION ALL
    SELECT lead_meter, 'Site details change',
           concat_ws(', ', held.reference, held.name, held.address, held.postcode, held.gsp_group,
                     held.settlement),
           concat_ws(', ', new.reference, new.name, new.address, new.postcode, new.gsp_group,
                     new.settlement)
    FROM changed_sites new JOIN held_sites held USING (id)
    UNION ALL
    SELECT identifier, 'LLFC changes', held.llfc, new.llfc
    FROM changed_meters new JOIN held_meters held USING (identifier)
    WHERE held.llfc IS DISTINCT FROM new.llfc
"""
_COUNTS = {
    "sites": "given_sites",
    "meters": "given_meters",
    "new_sites": "given_sites WHERE key < 0",
    "new_meters": "new_meters",
    "added": "bands WHERE verdict = 'added'",
    "replaced": "bands WHERE verdict = 'replaced'",
    "unchanged": "bands WHERE verdict = 'unchanged'",
    "kept_for_a_case": "bands WHERE verdict = 'kept_for_a_case'",
    "kept_for_the_period": "bands WHERE verdict = 'kept_for_the_period'",
    "certified": "bands WHERE certified AND verdict = 'added'",
    "carried_on": "bands WHERE is_carried_on AND verdict IN ('added', 'replaced')",
    "taken_out": "marked_sites WHERE verdict = 'taken_out'",
    "marked_but_kept": "marked_sites WHERE verdict LIKE 'kept%'",
    "absent": "absent_sites",
    "absent_with_a_figure": "bands WHERE is_absent AND NOT is_carried_on AND figure NOTNULL",
    "absent_with_no_figure": "bands WHERE is_absent AND figure ISNULL AND band <> 'none'",
    "listed_changes": f"({_CHANGES})",
    "changed_sites": "changed_sites",
    "changed_meters": "changed_meters",
    "new_registrations": "registrations WHERE NOT is_a_change",
    "changed_registrations": "registrations WHERE is_a_change",
}


@dataclass(frozen=True)
class Comparison:
    """The tables of comparison.sql, which last until the `with` block ends."""

    sites: Sites
    transfer: Transfer
    terms: LoadTerms

    @property
    def db(self) -> DuckDBPyConnection:
        return self.sites.db

    def count(self, name: str) -> int:
        return self.db.sql(f"SELECT count(*) FROM {_COUNTS[name]}").fetchall()[0][0]

    def new_registrants(self) -> list[str]:
        query = """SELECT min(supplier) FROM given_registrants WHERE registrant_id ISNULL
            GROUP BY upper(supplier) ORDER BY 1"""
        return [supplier for (supplier,) in self.db.sql(query).fetchall()]

    def summary(self) -> dict[str, Any]:
        read = self.sites.summary()
        moves = self.db.sql(
            'SELECT "group", band_before, band_after, count(*) FROM bands GROUP BY ALL ORDER BY ALL'
        ).fetchall()
        bases = self.db.sql(
            """SELECT paragraph, count(*) FROM bands
            WHERE figure NOTNULL AND verdict IN ('added', 'replaced') GROUP BY ALL ORDER BY ALL"""
        ).fetchall()
        return {
            "bases": dict(bases),
            "counts": {name: self.count(name) for name in _COUNTS},
            "left_out": {
                str(kind): count
                for kind, count in read.excluded.items()
                if count and kind in ("domestic", "unmetered")
            },
            "movements": [
                dict(zip(("group", "before", "after", "sites"), row, strict=True)) for row in moves
            ],
            "new_registrants": self.new_registrants(),
            "notes": list(read.notes),
        }

    def changes(self) -> Iterator[tuple[Any, ...]]:
        """List each change to a site that the register already holds."""
        return chain.from_iterable(batches(self.db, f"{_CHANGES} ORDER BY 2, 1"))


@contextmanager
def compared(
    files: Sequence[Any],
    *,
    history: Sequence[Any] = (),
    terms: LoadTerms,
    today: date,
    progress: Progress = lambda stage, done: None,
    hold: Callable[[], object] = lambda: None,
) -> Iterator[Comparison]:
    """Compare files with the register, or raise one `TableError` with all that is wrong.

    `hold` is called once the files have been read, and before the register is.
    """
    boundaries = boundaries_for(terms.period)
    with open_sites(
        files,
        history=history,
        as_of=terms.as_of,
        extra=REGISTER_COLUMNS,
        progress=progress,
        check=False,
    ) as sites:
        progress("Reading the register", 0)
        hold()
        transfer = Transfer(sites.db, sites.engine.folder)
        _define(sites.db, terms, boundaries, today)
        _fetch_register(sites.db, transfer, terms)
        checks.flag_other_networks(sites, terms.distributor)
        checks.flag_conflicts(sites)
        checks.flag_parts_of_sites(sites)
        sites.raise_problems()
        sites.allocate(boundaries)
        progress("Comparing the files with the register", 0)
        sites.db.execute(package_files(__package__).joinpath("comparison.sql").read_text("utf-8"))
        yield Comparison(sites, transfer, terms)


def networks(terms: LoadTerms) -> list[Organisation]:
    if terms.distributor:
        return [terms.distributor]
    return list(Organisation.objects.distributors())


def _define(
    db: DuckDBPyConnection, terms: LoadTerms, boundaries: Mapping[Group, Boundaries], today: date
) -> None:
    period = terms.period
    occasion = Occasion(
        boundaries=boundaries,
        has_begun=period.start_date <= today,
        is_a_review=terms.covers_every_site,
        review_was_late=bands_carry_on(period),
        corrects_bands=terms.corrects_bands,
    )
    variables: dict[str, str | bool | date | None] = {
        "distributor": terms.distributor.code if terms.distributor else None,
        "start_date": period.start_date,
        "end_date": period.end_date,
        "has_begun": occasion.has_begun,
        "has_ended": period.end_date < today,
        "may_replace": occasion.may_replace,
        "every_site": occasion.is_a_review,
        "carries_on": occasion.review_was_late,
        "first_registered_date": terms.from_date or min(period.start_date, today),
        "change_date": terms.from_date or today,
    }
    set_variables(db, **variables)
    scottish = ", ".join(f"'{area}'" for area in GspGroup if area.usually_in_scotland)
    bands = {
        group: " + ".join(["1", *(f"(figure > {limit})::INT" for limit in each.limits)])
        for group, each in boundaries.items()
    }
    estimates = {
        group: _case(
            "coalesce(settlement, '')",
            {kind or "": f"'{other_information(group, kind)}'" for kind in (*Settlement, None)},
        )
        for group in Group
    }
    macros = {
        "usually_in_scotland(area)": f"area IN ({scottish})",
        "group_of(tariff)": _case("tariff", {t: f"'{t.group}'" for t in Tariff}),
        "usual_tariff(name)": _case("name", {g: f"'{g.usual_tariff}'" for g in Group}),
        "band_of(figure, name)": f"({_case('name', bands)})::VARCHAR",
        "other_information(name, settlement)": _case("name", estimates),
    }
    for signature, body in macros.items():
        db.execute(f"CREATE MACRO {signature} AS {body}")


def _case(subject: str, results: Mapping[Any, str]) -> str:
    branches = " ".join(f"WHEN '{value}' THEN {result}" for value, result in results.items())
    return f"CASE {subject} {branches} END"


def _fetch_register(db: DuckDBPyConnection, transfer: Transfer, terms: LoadTerms) -> None:
    db.execute("CREATE TABLE networks (id BIGINT, code VARCHAR, home_gsp_group VARCHAR)")
    for each in networks(terms):
        values = ", ".join(map(literal, (each.pk, each.code, home_gsp_group(each))))
        db.execute(f"INSERT INTO networks VALUES ({values})")
    in_cases = sorted(sites_in_open_cases(terms.distributor))
    db.execute(f"CREATE TABLE sites_in_open_cases AS SELECT unnest({in_cases}::BIGINT[]) AS id")
    own = {"site__distributor": terms.distributor} if terms.distributor else {}
    transfer.fetch(
        "held_sites",
        Site.objects.filter(distributor=terms.distributor) if own else Site.objects.all(),
        *("id", "distributor_id", "lead_meter", "reference", "name", "address", "postcode"),
        *("gsp_group", "in_scotland", "settlement"),
    )
    transfer.fetch(
        "held_meters",
        Meter.objects.filter(**own),
        *("identifier", "site_id", "direction", "llfc", "provisional_llfc"),
    )
    transfer.fetch(
        "held_bands",
        Allocation.objects.unsuperseded()
        .touching(terms.period.start_date - ONE_DAY, terms.period.end_date)
        .filter(**own),
        *("id", "site_id", "record", "from_date", "to_date", "tariff", "band", "figure"),
        *("months", "meters", "paragraph", "origin", "reference"),
    )
    transfer.fetch(
        "held_exclusions",
        Exclusion.objects.on(terms.period.start_date).filter(**own),
        *("id", "site_id", "classification"),
    )
    transfer.fetch(
        "held_registrations",
        Registration.objects.unsuperseded().filter(**own),
        *("id", "meter_id", "site_id", "registrant_id", "from_date", "to_date"),
        *("origin", "reference", "note"),
    )
    registrants = Organisation.objects.registrants()
    transfer.fetch("held_registrants", registrants, "id", "code", "name")
    msids = db.sql("SELECT DISTINCT mpan FROM meters WHERE length(mpan) = 4").fetchall()
    others = Meter.objects.filter(pk__in=[msid for (msid,) in msids] or [""])
    transfer.fetch("others_meters", others.exclude(**own), "identifier")
