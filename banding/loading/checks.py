"""What can be wrong with a file that is sound in itself, once it meets the register."""

from banding.bulk import Sites
from banding.bulk.figures import FINAL_DEMAND, ON_CONSUMPTION, TAKES_PART
from casework.models import Organisation

_HELD = "meters JOIN held_meters ON mpan = identifier"
_SUMMED = f"{FINAL_DEMAND} AND {ON_CONSUMPTION}"


def flag_other_networks(sites: Sites, distributor: Organisation | None) -> None:
    if distributor is None:
        message = "An MPAN starts with its distributor's id, and no distributor has this one."
        sites.flag(
            "length(mpan) = 4",
            "mpan",
            "An MSID does not show whose network it is on. Load it for its own distributor.",
        )
        codes = Organisation.objects.filter(kind="distributor").values_list("code", flat=True)
    else:
        message = f"The MPANs of {distributor} start with {distributor.code}. This one does not."
        codes = Organisation.objects.filter(pk=distributor.pk).values_list("code", flat=True)
    known = ", ".join(f"'{int(code):02}'" for code in codes if code.isdecimal()) or "''"
    sites.flag(f"length(mpan) = 13 AND left(mpan, 2) NOT IN ({known})", "mpan", message)


def flag_conflicts(sites: Sites) -> None:
    """Needs the `held_` tables and the macros of `comparison`."""
    sites.flag(
        "mpan IN (SELECT identifier FROM others_meters)",
        "mpan",
        "This MSID is registered on another distributor's network.",
    )
    sites.flag(
        'group_of(tariff::VARCHAR) <> "group"', "tariff", "This tariff is not in the site's group."
    )
    sites.flag(
        f"""{TAKES_PART} AND gsp_group IS NULL
            AND coalesce(getvariable('distributor'), left(mpan, 2))
                IN (SELECT code FROM networks WHERE home_gsp_group IS NULL)
            AND lead NOT IN (SELECT lead FROM meters WHERE site NOTNULL AND gsp_group NOTNULL)
            AND lead NOT IN (SELECT lead FROM {_HELD})""",
        "gsp_group",
        "This distributor has networks in many areas, so a new site needs its GSP group.",
    )
    sites.flag(
        f"""lead IN (
            SELECT lead FROM {_HELD} WHERE site NOTNULL
            GROUP BY lead HAVING min(site_id) < max(site_id)
        )""",
        "site",
        "The register holds these MPANs on separate sites, and a load cannot join them.",
    )
    sites.flag(
        f"""mpan IN (
            SELECT mpan FROM {_HELD} WHERE {TAKES_PART}
            AND site_id IN (
                SELECT site_id FROM {_HELD} WHERE {TAKES_PART}
                GROUP BY site_id HAVING min(lead) < max(lead)
            )
        )""",
        "mpan",
        "The register holds this MPAN and another in the file on one Single Site. "
        "Give both the same value in the site column.",
    )


def flag_parts_of_sites(sites: Sites) -> None:
    """Part of a Single Site must not settle the whole. Its capacity is the same on any part."""
    if not sites.engine.value("SELECT count(*) FROM held_sites"):
        return
    sites.flag_naming(
        f"""SELECT min(place), min(missing) FROM {_HELD} JOIN (
            SELECT site_id, identifier AS missing
            FROM held_meters ANTI JOIN meters ON mpan = identifier WHERE direction = 'import'
        ) USING (site_id) WHERE {_SUMMED} OR NOT {TAKES_PART} GROUP BY site_id""",
        "mpan",
        "On the register this Single Site also has {}, which is not in the files. Add a row for "
        "each of its import MPANs, with 0 for one that is out of use.",
    )
    sites.flag_naming(
        f"""SELECT place, lead_meter FROM meters
        JOIN networks ON code = coalesce(getvariable('distributor'), left(mpan, 2))
        JOIN held_sites held ON held.reference = site AND distributor_id = networks.id
        WHERE {TAKES_PART} AND lead NOT IN (SELECT lead FROM {_HELD})
        AND held.id NOT IN (SELECT site_id FROM {_HELD} WHERE site NOTNULL)""",
        "site",
        "The register gives this reference to the Single Site of {}. Add that site's MPANs to "
        "the file with the same reference or, if this is another site, give it one of its own.",
    )
    sites.flag(
        f"""NOT {TAKES_PART} AND NOT is_shared AND mpan IN (
            SELECT identifier FROM held_meters
            WHERE site_id IN (SELECT site_id FROM {_HELD} WHERE {TAKES_PART})
        )""",
        "class",
        "A Single Site has one class, and the register holds this MPAN on the same site as one "
        "that the file puts in a band.",
    )
    sites.flag(
        f"""direction ISNULL AND NOT faulty AND {FINAL_DEMAND}
        AND ({ON_CONSUMPTION} OR NOT is_shared)
        AND mpan IN (SELECT identifier FROM held_meters WHERE direction = 'export')""",
        "mpan",
        "The register holds this as an export MPAN. Write export in a column named direction, so "
        "that its figures do not count as import.",
    )
