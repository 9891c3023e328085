from reclassification import actions
from reclassification.kind import application, certificate, returns, transitional

__all__ = ["actions", "application", "certificate", "returns", "transitional"]
