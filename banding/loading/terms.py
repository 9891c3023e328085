"""What a load is asked to do, and the columns that it reads beyond those that decide a band."""

from dataclasses import dataclass, replace
from datetime import date

from banding.bulk import DETAILS
from casework.models import Organisation
from casework.tables import Choice, Column, LlfcInMpan, Text
from schedule32.bands import PriceControlPeriod
from schedule32.terms import Tariff

_LLFC = next(column for column in DETAILS if column.name == "llfc")
REGISTER_COLUMNS = (
    *DETAILS,
    Column("tariff", Choice(Tariff), required=False),
    Column("name", Text(200), required=False, spellings=["site name"]),
    Column("address", Text(300), required=False, spellings=["site address"]),
    Column("postcode", Text(10, upper=True), required=False),
    replace(_LLFC, name="provisional_llfc", spellings=["Provisional LLFC ID", "New LLFC"]),
    Column("llfc_in_mpan", LlfcInMpan(), required=False, within="mpan"),
)


@dataclass(frozen=True, kw_only=True)
class LoadTerms:
    """With no `distributor`, each MPAN goes to the one that its first digits name."""

    distributor: Organisation | None
    period: PriceControlPeriod
    as_of: date
    from_date: date | None = None
    corrects_bands: bool = False
    # A review re-assesses every site on the network (4.4), even one that the files leave out.
    covers_every_site: bool = False
