"""Names from 0.1.0."""

from disputes.kind.dispute import STAGES, TRACKER

__all__ = ["STAGES", "TRACKER"]
