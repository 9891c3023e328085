"""What `audit verify` checks of a private network's claim."""

from casework.audit.sealing import Rows, Seals
from private_networks.models import Calculation

CLAIM_SEALS = Seals(
    rows={
        "calculations": Rows(
            model=Calculation,
            case="claim",
            columns="statement inputs from_date to_date rebate_gbp stated_gbp is_correction "
            "customers",
            changed_by=["calculate", "correct"],
        )
    }
)
