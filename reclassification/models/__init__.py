from reclassification.models.application import Application, ApplicationState
from reclassification.models.certificate import Reclassification, ReclassificationState
from reclassification.models.returns import FinalDemandReturn, ReturnState
from reclassification.models.transitional import TransitionalCase, TransitionalState

__all__ = [
    "Application",
    "ApplicationState",
    "FinalDemandReturn",
    "Reclassification",
    "ReclassificationState",
    "ReturnState",
    "TransitionalCase",
    "TransitionalState",
]
