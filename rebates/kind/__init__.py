from rebates.kind import charges, statements

__all__ = ["charges", "statements"]
