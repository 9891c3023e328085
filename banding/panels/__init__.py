from banding.panels.sites import allocation_panel

__all__ = ["allocation_panel"]
