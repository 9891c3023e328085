from banding.kind.loads import LoadKind
from banding.kind.reviews import ReturnKind, ReviewKind

__all__ = ["LoadKind", "ReturnKind", "ReviewKind"]
