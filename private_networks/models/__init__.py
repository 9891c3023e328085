from private_networks.models.claims import Calculation, ClaimState, PrivateNetworkClaim
from private_networks.models.inputs import BoundaryTariff, MeterDay, SiteUsage, TariffInputs
from private_networks.models.systems import EmbeddedMeter, LicenceExemptSystem, SystemChange

__all__ = [
    "BoundaryTariff",
    "Calculation",
    "ClaimState",
    "EmbeddedMeter",
    "LicenceExemptSystem",
    "MeterDay",
    "PrivateNetworkClaim",
    "SiteUsage",
    "SystemChange",
    "TariffInputs",
]
