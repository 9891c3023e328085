from rebates.admin import charges

__all__ = ["charges"]
