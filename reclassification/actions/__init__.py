from reclassification.actions import application, certificate, returns, transitional

__all__ = ["application", "certificate", "returns", "transitional"]
