-- The files (`allocations`, a row an MPAN) against the register (the `held_` tables).
-- A site's `key` is its id or, until a new site has one, a negative number.

CREATE TABLE given_sites AS
WITH matched AS NOT MATERIALIZED (
    SELECT a.*, held.site_id FROM allocations a LEFT JOIN held_meters held ON a.mpan = identifier
), joined AS (
    SELECT lead, site_id, mpan AS lead_meter, site, "group", class, figure, months, basis, band,
           name, address, postcode, gsp_group, settlement, tariff, NULL::INT AS meters
    FROM matched WHERE site IS NULL
    UNION ALL
    SELECT lead, min(site_id),
           coalesce(arg_min(mpan, place) FILTER (direction IS DISTINCT FROM 'export'), min(mpan)),
           min(site), min("group"), min(class), min(figure), min(months), min(basis), min(band),
           arg_min(name, place), arg_min(address, place), arg_min(postcode, place),
           arg_min(gsp_group, place),
           arg_min(settlement, place) FILTER (direction IS DISTINCT FROM 'export'),
           arg_min(tariff, place), nullif(count(*) FILTER (direction IS DISTINCT FROM 'export'), 1)
    FROM matched WHERE site IS NOT NULL GROUP BY lead
)
SELECT coalesce(site_id, -row_number() OVER (ORDER BY site_id NULLS FIRST, lead_meter)) AS key, *
FROM joined;

CREATE VIEW new_sites AS
SELECT key, networks.id AS distributor_id, lead_meter, site, name, address, postcode, settlement,
       coalesce(gsp_group::VARCHAR, home_gsp_group) AS gsp_group
FROM given_sites
JOIN networks ON code = coalesce(getvariable('distributor'), left(lead_meter, 2))
WHERE key < 0;

-- A blank cell leaves what is held, and so does a file for a period that has ended.
-- The area prices a rebate, so it stays while a case is open.
CREATE TABLE changed_sites AS
SELECT id, reference, name, address, postcode, gsp_group, settlement,
       if(gsp_group = held.gsp_group, held.in_scotland, usually_in_scotland(gsp_group)) AS in_scotland
FROM (
    SELECT held.id, held, coalesce(given.site, held.reference) AS reference,
           coalesce(given.name, held.name) AS name,
           coalesce(given.address, held.address) AS address,
           coalesce(given.postcode, held.postcode) AS postcode,
           coalesce(
               if(held.id IN (FROM sites_in_open_cases), NULL, given.gsp_group::VARCHAR),
               held.gsp_group
           ) AS gsp_group,
           coalesce(given.settlement::VARCHAR, held.settlement) AS settlement
    FROM given_sites given JOIN held_sites held ON held.id = given.key
)
WHERE NOT getvariable('has_ended')
  AND (reference, name, address, postcode, gsp_group, settlement) IS DISTINCT FROM
      (held.reference, held.name, held.address, held.postcode, held.gsp_group, held.settlement);

CREATE TABLE given_meters AS
SELECT mpan, key, direction, coalesce(llfc, llfc_in_mpan) AS llfc, provisional_llfc, supplier
FROM allocations JOIN (SELECT lead, key FROM given_sites) USING (lead);

CREATE VIEW new_meters AS FROM given_meters ANTI JOIN held_meters ON mpan = identifier;

-- A review starts its provisional LLFCs afresh, so that none is left from the last one.
CREATE TABLE changed_meters AS
SELECT identifier, direction, llfc, provisional_llfc
FROM (
    SELECT identifier, held, coalesce(given.direction::VARCHAR, held.direction) AS direction,
           coalesce(given.llfc, held.llfc) AS llfc,
           coalesce(
               given.provisional_llfc, if(getvariable('every_site'), NULL, held.provisional_llfc)
           ) AS provisional_llfc
    FROM held_meters held LEFT JOIN given_meters given ON mpan = identifier
)
WHERE NOT getvariable('has_ended')
  AND (direction, llfc, provisional_llfc)
      IS DISTINCT FROM (held.direction, held.llfc, held.provisional_llfc);

-- Bands. The rule for one site is `band_after_a_load` in schedule32/tenure.py: change both.

CREATE TABLE eve_bands AS
SELECT DISTINCT ON (site_id) * FROM held_bands
WHERE getvariable('start_date') - 1 BETWEEN from_date AND to_date
ORDER BY site_id, record = 'correction' DESC;

CREATE TABLE period_bands AS
SELECT DISTINCT ON (site_id) *, min(from_date) OVER site AS first_date,
       bool_or(origin IN ('case', 'bill')) OVER site
           OR site_id IN (FROM sites_in_open_cases) AS rests_on_a_case
FROM held_bands
WHERE from_date BETWEEN getvariable('start_date') AND getvariable('end_date')
WINDOW site AS (PARTITION BY site_id)
ORDER BY site_id, to_date DESC, record = 'correction' DESC;

-- Registered sites that the files call unmetered or domestic, which have no band (1.2, 1.4).
CREATE TABLE marked_sites AS
SELECT site_id, lead_meter, class, coalesce(held.band, eve.band) AS band,
       CASE WHEN held.band IS NULL AND class = exclusion.classification THEN 'unchanged'
            WHEN rests_on_a_case THEN 'kept_for_a_case'
            WHEN held.band IS NOT NULL AND NOT getvariable('may_replace') THEN 'kept_for_the_period'
            ELSE 'taken_out' END AS verdict
FROM (
    SELECT site_id, min(class)::VARCHAR AS class FROM meters JOIN held_meters ON mpan = identifier
    WHERE class IN ('domestic', 'unmetered') GROUP BY site_id
)
LEFT JOIN period_bands held USING (site_id)
LEFT JOIN eve_bands eve USING (site_id)
LEFT JOIN held_exclusions exclusion USING (site_id)
JOIN held_sites ON held_sites.id = site_id;

CREATE VIEW absent_sites AS FROM held_sites ANTI JOIN given_sites ON id = key
WHERE id NOT IN (SELECT site_id FROM marked_sites UNION ALL SELECT site_id FROM held_exclusions);

-- What a review has to go on for a site that the files leave out. A band that is already held for
-- the period is redone only if it was set on boundaries that the review has since replaced.
CREATE VIEW last_figures AS
SELECT site_id, tariff, band, figure, meters FROM eve_bands ANTI JOIN period_bands USING (site_id)
UNION ALL
SELECT site_id, tariff, band, figure, meters FROM period_bands
WHERE NOT getvariable('has_begun') AND band NOT IN ('none', band_of(figure, group_of(tariff)));

CREATE TABLE bands AS
WITH assessed AS (
    SELECT key, lead_meter, false AS is_absent, given.band::VARCHAR AS band, given.figure,
           given.months, given.meters, coalesce(basis::VARCHAR, '1.10') AS paragraph,
           coalesce(
               given.tariff::VARCHAR,
               if(group_of(held.tariff) = "group", held.tariff, NULL),
               if(group_of(eve.tariff) = "group", eve.tariff, NULL),
               usual_tariff("group")
           ) AS tariff
    FROM given_sites given
    LEFT JOIN period_bands held ON held.site_id = key
    LEFT JOIN eve_bands eve ON eve.site_id = key
    UNION ALL
    SELECT absent.id, lead_meter, true,
           if(band = 'none' OR figure IS NULL, band, band_of(figure, group_of(tariff))), figure, 0,
           meters, CASE WHEN band = 'none' THEN '1.10' WHEN figure IS NOT NULL
                THEN other_information(group_of(tariff), settlement) END, tariff
    FROM absent_sites absent JOIN last_figures ON absent.id = site_id
    WHERE getvariable('every_site')
), eves AS (
    -- A certificate outlasts its period. So does every band, if the review came too late (3.6).
    SELECT *, origin = 'case' AND band = 'none' AS certified,
           certified OR (getvariable('carries_on') AND first_date IS NULL) AS stays,
           stays AND origin IN ('case', 'bill') AS is_confidential
    FROM eve_bands LEFT JOIN (SELECT site_id, first_date FROM period_bands) USING (site_id)
), proposed AS (
    SELECT assessed.* REPLACE (
               if(stays, eve.band, assessed.band) AS band,
               if(stays AND NOT certified, eve.tariff, assessed.tariff) AS tariff,
               CASE WHEN certified THEN NULL WHEN stays THEN eve.figure ELSE assessed.figure END
                   AS figure,
               CASE WHEN certified THEN NULL WHEN stays THEN eve.months
                    WHEN assessed.figure IS NOT NULL THEN assessed.months END AS months,
               CASE WHEN certified THEN NULL WHEN stays THEN eve.meters
                    WHEN assessed.figure IS NOT NULL THEN assessed.meters END AS meters,
               if(stays, eve.paragraph, assessed.paragraph) AS paragraph
           ),
           certified, coalesce(stays AND NOT certified, false) AS is_carried_on,
           if(is_confidential, eve.origin, 'load') AS origin,
           if(is_confidential, coalesce(eve.reference, ''), NULL) AS case_reference,
           eve.band AS eve_band, eve.tariff AS eve_tariff
    FROM assessed LEFT JOIN eves eve ON eve.site_id = key
)
SELECT proposed.*, held.first_date,
       CASE
           WHEN held.site_id IS NULL THEN 'added'
           WHEN rests_on_a_case OR NOT getvariable('may_replace') THEN CASE
               WHEN (held.band, held.tariff) = (proposed.band, proposed.tariff) THEN 'unchanged'
               WHEN rests_on_a_case THEN 'kept_for_a_case'
               ELSE 'kept_for_the_period' END
           WHEN (held.band, held.tariff, held.figure, held.months, held.meters, held.paragraph)
               IS NOT DISTINCT FROM (
                   proposed.band, proposed.tariff, proposed.figure, proposed.months,
                   proposed.meters, proposed.paragraph
               ) THEN 'unchanged'
           ELSE 'replaced'
       END AS verdict,
       if(getvariable('has_begun'), coalesce(held.band, eve_band), eve_band) AS band_before,
       if(verdict IN ('added', 'replaced'), proposed.band, held.band) AS band_after,
       group_of(if(verdict IN ('added', 'replaced'), proposed.tariff, held.tariff)) AS "group"
FROM proposed LEFT JOIN period_bands held ON held.site_id = key;

-- Registrants. A meter with none gets one from the start. After that a change runs from
-- `change_date`, unless the register already knows of a later one.

CREATE TABLE given_registrants AS
SELECT supplier, (
    SELECT id FROM held_registrants
    WHERE upper(supplier) IN (upper(code), upper(name))
    ORDER BY upper(supplier) = upper(code) DESC NULLS LAST, id LIMIT 1
) AS registrant_id
FROM (SELECT DISTINCT supplier FROM given_meters WHERE supplier IS NOT NULL);

CREATE TABLE registrations AS
WITH latest AS (
    SELECT DISTINCT ON (meter_id) * FROM held_registrations
    WHERE coalesce(to_date, 'infinity') >= getvariable('first_registered_date')
      AND NOT (getvariable('has_ended') AND from_date > getvariable('end_date'))
    ORDER BY meter_id, from_date DESC
)
SELECT mpan, key, supplier, latest.id IS NOT NULL AS is_a_change,
       if(is_a_change, getvariable('change_date'), getvariable('first_registered_date'))
           AS from_date,
       if(getvariable('has_ended'), getvariable('end_date'), NULL) AS to_date,
       if(coalesce(latest.to_date, 'infinity') >= getvariable('change_date'), latest.id, NULL)
           AS replaces
FROM given_meters
JOIN given_registrants given USING (supplier)
LEFT JOIN latest ON meter_id = mpan
WHERE latest.id IS NULL OR (
    NOT getvariable('has_ended') AND latest.from_date <= getvariable('change_date')
    AND (
        latest.registrant_id IS DISTINCT FROM given.registrant_id
        OR latest.to_date < getvariable('change_date')
    )
);
