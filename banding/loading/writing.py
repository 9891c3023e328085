"""Writing what a comparison found. The caller holds one transaction around all of it."""

from datetime import UTC, datetime
from functools import partial

from django.db import connection

from banding.keywords import site_keywords
from banding.loading.comparison import Comparison, networks
from banding.loading.terms import LoadTerms
from banding.loading.transfer import batches, set_variables
from banding.models import Allocation, Exclusion, Keyword, Meter, Registration, Site, SiteChange
from banding.models.history import Detail
from casework.models import Organisation, OrganisationKind
from casework.tables.fast import Progress, literal

_ENOUGH_TO_MISLEAD_THE_PLANNER = 1_000
_LONGEST_CODE = 20
_SITE_ID = "coalesce(ids.id, key)"
_WITH_IDS = "LEFT JOIN ids ON n = -key"
_RECORDED = "getvariable('now') AS recorded_at"

_NEW_SITES = f"""
    SELECT id, distributor_id, lead_meter, coalesce(site, '') AS reference,
           coalesce(COLUMNS(['name', 'address', 'postcode', 'settlement'])::VARCHAR, ''),
           gsp_group, usually_in_scotland(gsp_group)::INT AS in_scotland,
           if(length(lead_meter) = 4, 'cmrs', 'mpas') AS registered_in
    FROM new_sites {_WITH_IDS} ORDER BY id
"""
_CHANGED_SITES = """
    SELECT id, coalesce(COLUMNS(* EXCLUDE (id, in_scotland)), ''), in_scotland::INT AS in_scotland
    FROM changed_sites
"""
_NEW_METERS = f"""
    SELECT mpan AS identifier, {_SITE_ID} AS site_id,
           coalesce(direction::VARCHAR, 'import') AS direction,
           coalesce(COLUMNS(['llfc', 'provisional_llfc']), '')
    FROM new_meters {_WITH_IDS} ORDER BY mpan
"""
_REPLACED_BANDS = """
    SELECT id, getvariable('now') AS superseded_at
    FROM held_bands WHERE from_date >= getvariable('start_date') AND site_id IN (
        SELECT key FROM bands WHERE verdict = 'replaced'
        UNION ALL SELECT site_id FROM marked_sites WHERE verdict = 'taken_out'
    )
"""
_NEW_BANDS = f"""
    SELECT {_SITE_ID} AS site_id, 'billed' AS record,
           coalesce(first_date, getvariable('first_banded_date')) AS from_date,
           getvariable('end_date') AS to_date, tariff, band, figure, months, meters,
           if(band = 'none', 'non-final-demand', 'final-demand') AS classification,
           coalesce(paragraph, '') AS paragraph, origin,
           coalesce(case_reference, getvariable('reference')) AS reference,
           CASE WHEN is_carried_on
                THEN 'The review came too late for this period, so the site kept its band (3.6).'
                WHEN NOT is_absent OR band = 'none' THEN ''
                WHEN figure ISNULL THEN 'With no figure at the review, the site kept its band.'
                ELSE 'With no new figure at the review, the last one was used.'
           END AS note, {_RECORDED}
    FROM bands {_WITH_IDS} WHERE verdict IN ('added', 'replaced') ORDER BY site_id
"""
_REPLACED_EXCLUSIONS = """
    SELECT id, getvariable('now') AS superseded_at FROM held_exclusions WHERE site_id IN (
        SELECT key FROM bands WHERE verdict IN ('added', 'replaced')
        UNION ALL SELECT site_id FROM marked_sites WHERE verdict = 'taken_out'
    )
"""
_NEW_EXCLUSIONS = f"""
    SELECT site_id, class AS classification, getvariable('start_date') AS from_date,
           getvariable('end_date') AS to_date, 'load' AS origin,
           getvariable('reference') AS reference, '' AS note, {_RECORDED}
    FROM marked_sites WHERE verdict = 'taken_out'
"""
_REPLACED_REGISTRATIONS = """
    SELECT replaces AS id, getvariable('now') AS superseded_at
    FROM registrations WHERE replaces NOTNULL
"""
_NEW_REGISTRATIONS = f"""
    SELECT mpan AS meter_id, {_SITE_ID} AS site_id, registrant_id, from_date, to_date,
           'load' AS origin, getvariable('reference') AS reference, '' AS note, {_RECORDED}
    FROM registrations JOIN all_registrants USING (supplier) {_WITH_IDS}
    UNION ALL
    SELECT meter_id, site_id, registrant_id, held.from_date, new.from_date - 1, origin,
           coalesce(reference, ''), coalesce(note, ''), {_RECORDED}
    FROM registrations new JOIN held_registrations held ON held.id = replaces
    WHERE held.from_date < new.from_date
    ORDER BY meter_id
"""
_NAMED = f"""
    SELECT id, name, postcode FROM new_sites {_WITH_IDS} WHERE coalesce(name, postcode) NOTNULL
    UNION ALL SELECT id, name, postcode FROM changed_sites
"""


def hold_networks(terms: LoadTerms) -> None:
    """Keep decisions and other loads off these sites between the comparison and the commit."""
    if not connection.features.has_select_for_update:
        return
    owners = Organisation.objects.filter(pk__in=[each.pk for each in networks(terms)])
    for rows in (owners.order_by("pk"), Site.objects.filter(distributor__in=owners)):
        sql, params = rows.values("pk").query.sql_with_params()
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT count(*) FROM ({sql} FOR NO KEY UPDATE) held", params)


def write(
    comparison: Comparison,
    *,
    reference: str,
    now: datetime,
    progress: Progress = lambda stage, done: None,
) -> None:
    db, transfer, terms = comparison.db, comparison.transfer, comparison.terms
    first_banded_date = max(terms.period.start_date, terms.from_date or terms.period.start_date)
    in_utc = str(now.astimezone(UTC).replace(tzinfo=None))
    set_variables(db, now=in_utc, reference=reference, first_banded_date=first_banded_date)
    _add_registrants(comparison)
    transfer.reserve_ids("ids", Site, comparison.count("new_sites"))
    changed_meters = "SELECT coalesce(COLUMNS(*), '') FROM changed_meters"
    for model, name, changed, new in (
        (Site, "sites", _CHANGED_SITES, _NEW_SITES),
        (Meter, "meters", changed_meters, _NEW_METERS),
        (Allocation, "bands", _REPLACED_BANDS, _NEW_BANDS),
        (Exclusion, "sites with no band", _REPLACED_EXCLUSIONS, _NEW_EXCLUSIONS),
        (Registration, "Registrants", _REPLACED_REGISTRATIONS, _NEW_REGISTRATIONS),
    ):
        report = partial(progress, f"Writing the {name}")
        report(0)
        transfer.update(model._meta.db_table, changed)
        transfer.insert(model._meta.db_table, new, report)
    transfer.insert(SiteChange._meta.db_table, _changed_details())
    progress("Indexing the register", 0)
    _index(comparison)
    if comparison.count("added") >= _ENOUGH_TO_MISLEAD_THE_PLANNER:
        _refresh_statistics()


def _changed_details() -> str:
    """A row for each detail that changes. Provisional LLFCs are kept in the Supplier lists."""
    of_sites = "id AS site_id, '' AS meter FROM changed_sites new JOIN held_sites held USING (id)"
    of_meters = """site_id, identifier AS meter
        FROM changed_meters new JOIN held_meters held USING (identifier)"""
    queries = []
    for detail in Detail:
        form = "if({}, 'Yes', 'No')" if detail is Detail.IN_SCOTLAND else "coalesce({}, '')"
        before, after = (form.format(f"{side}.{detail}") for side in ("held", "new"))
        rows = of_meters if detail in (Detail.DIRECTION, Detail.LLFC) else of_sites
        queries.append(
            f"""SELECT '{detail}' AS detail, {before} AS before, {after} AS after,
            getvariable('reference') AS reference, {_RECORDED}, {rows} WHERE {before} <> {after}"""
        )
    return " UNION ALL ".join(queries)


def _add_registrants(comparison: Comparison) -> None:
    """A Supplier that is new to Reband gets an organisation, to which people can be invited."""
    comparison.db.execute("CREATE TABLE all_registrants AS FROM given_registrants")
    for supplier in comparison.new_registrants():
        is_a_code = len(supplier) <= _LONGEST_CODE and supplier.isascii() and supplier.isalnum()
        organisation, _ = Organisation.objects.get_or_create(
            kind=OrganisationKind.SUPPLIER,
            defaults={"name": supplier},
            **({"code": supplier.upper()} if is_a_code else {"name": supplier}),
        )
        comparison.db.execute(
            f"UPDATE all_registrants SET registrant_id = {organisation.pk} "
            f"WHERE upper(supplier) = upper({literal(supplier)})"
        )


def _index(comparison: Comparison) -> None:
    table = Keyword._meta.db_table
    comparison.transfer.delete(table, "SELECT id AS site_id FROM changed_sites")
    keywords = (
        [
            (site, word)
            for site, name, postcode in batch
            for word in site_keywords(name=name or "", postcode=postcode or "")
        ]
        for batch in batches(comparison.db, _NAMED)
    )
    comparison.transfer.insert_rows(table, ["site_id", "word"], keywords)


def _refresh_statistics() -> None:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            for model in (Site, Meter, Allocation, Registration, Keyword):
                cursor.execute(f"ANALYZE {model._meta.db_table}")
