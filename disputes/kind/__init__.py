from disputes.actions import exchange, notice, settlement
from disputes.kind import dispute

__all__ = ["dispute", "exchange", "notice", "settlement"]
