from rebates.kind import charges

__all__ = ["charges"]
