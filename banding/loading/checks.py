"""What can be wrong with a file that is sound in itself, once it meets the register."""

from banding.bulk import Sites
from casework.models import Organisation

_HELD = "meters JOIN held_meters ON mpan = identifier"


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
    takes_part = "class IN ('final-demand', 'non-final-demand')"
    sites.flag(
        "mpan IN (SELECT identifier FROM others_meters)",
        "mpan",
        "This MSID is registered on another distributor's network.",
    )
    sites.flag(
        'group_of(tariff::VARCHAR) <> "group"', "tariff", "This tariff is not in the site's group."
    )
    sites.flag(
        f"""{takes_part} AND gsp_group IS NULL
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
            SELECT mpan FROM {_HELD} WHERE {takes_part}
            AND site_id IN (
                SELECT site_id FROM {_HELD} WHERE {takes_part}
                GROUP BY site_id HAVING min(lead) < max(lead)
            )
        )""",
        "mpan",
        "The register holds this MPAN and another in the file on one Single Site. "
        "Give both the same value in the site column.",
    )
