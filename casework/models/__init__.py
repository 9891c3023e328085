from casework.models.people import (
    REGISTRANT_KINDS,
    Appointment,
    Organisation,
    OrganisationKind,
    User,
)

__all__ = ["REGISTRANT_KINDS", "Appointment", "Organisation", "OrganisationKind", "User"]
