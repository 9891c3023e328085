"""The draft's vocabulary, and the choices that it leaves open."""

from schedule32 import terms
from schedule32.terms import Term


class Level(Term):
    """Where a contribution to a tariff comes from."""

    GSP = "gsp", "GSP"
    NETWORK_132KV = "132kv-network", "132kV network"
    SUBSTATION_132KV_EHV = "132kv-ehv", "132kV/EHV"
    SUBSTATION_132KV_HV = "132kv-hv", "132kV/HV"
    EHV_NETWORK = "ehv-network", "EHV network"
    SUBSTATION_EHV_HV = "ehv-hv", "EHV/HV"
    HV_NETWORK = "hv-network", "HV network"
    HV_CUSTOMER = "hv-customer", "HV customer"
    LV_SUBSTATION = "lv-substation", "LV substation"
    LV_NETWORK = "lv-network", "LV network"
    LV_CUSTOMER = "lv-customer", "LV customer"
    RESIDUAL = "residual", "Residual"


class Connection(Term):
    """Where a Licence Exempt System joins the distributor's network (88B, 28.6)."""

    LV_NETWORK = "lv-network", "LV network"
    LV_SUBSTATION = "lv-substation", "LV substation"
    HV_NETWORK = "hv-network", "HV network"
    SUBSTATION_EHV_HV = "ehv-hv", "EHV/HV substation"
    SUBSTATION_132KV_HV = "132kv-hv", "132kV/HV substation"
    EHV_NETWORK = "ehv-network", "EHV network"
    SUBSTATION_132KV_EHV = "132kv-ehv", "132kV/EHV substation"
    NETWORK_132KV = "132kv-network", "132kV network"
    GSP = "gsp", "Grid Supply Point"

    @classmethod
    def noun(cls) -> str:
        return "level of connection"

    @property
    def is_ehv(self) -> bool:
        """Whether the EDCM (Schedules 17 and 18) applies, in place of the CDCM (Schedule 16)."""
        return self not in (Connection.LV_NETWORK, Connection.LV_SUBSTATION, Connection.HV_NETWORK)


class Arrangement(Term):
    FULLY_SETTLED = "fully-settled", "Fully Settled"
    DIFFERENCE_METERING = "difference-metering", "Difference Metering"
    SHARED_METERING = "shared-metering", "Shared Metering"


class ChargedUnits(Term):
    """The two wordings of 146A, 146B, 28.3 and 28.4."""

    BOUNDARY = "boundary", "The units that cross the boundary"
    ALL_METERING_POINTS = "all-metering-points", "The units at all of the Metering Points"

    @classmethod
    def noun(cls) -> str:
        return "basis of charge"


class BoundaryData(Term):
    """The two options for Clause 29.5A."""

    SUPPLIED = "supplied", "Supplied under the Non-Settlement MPAN"
    SUMMED = "summed", "Summed by the distributor"

    @classmethod
    def noun(cls) -> str:
        return "source of boundary data"


# Names from 0.1.0.
Direction = terms.Direction
