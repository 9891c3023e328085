from rebates.panels.outcomes import estimate_panel, statement_panel

__all__ = ["estimate_panel", "statement_panel"]
