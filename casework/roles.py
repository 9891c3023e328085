"""The capacities in which someone deals with a case, and the parts that every case has."""

from schedule32.terms import Term


class Role(Term):
    SECRETARIAT = "secretariat", "the Secretariat"
    AUTHORITY = "authority", "the Authority"
    CUSTOMER = "customer", "the Customer"
    AGENT = "agent", "the Customer's agent"
    DISTRIBUTOR = "distributor", "the distributor"
    REGISTRANT = "registrant", "the Registrant"
    OPERATOR = "operator", "the network's operator"
    BANDING_AGENT = "banding-agent", "the Banding Agent"
    MEMBER = "member", "the Disputes Committee"
    OBSERVER = "observer", "an observer"
    SYSTEM = "system", "Reband"


CLAIMANTS = (Role.CUSTOMER, Role.AGENT)
SIDES = (*CLAIMANTS, Role.DISTRIBUTOR)
"""The parties to a claim, as for 7.14. A Registrant is one only where it acts as the agent."""

SUMMARY = "summary"
"""The part seen by everyone who may see the case at all."""
SUBJECT = "subject"
"""The part that says what the case is about, such as its site."""
PROGRESS = "progress"
"""The part that says when the case moved from each stage to the next, and nothing more."""
DETAILS = "details"
"""The part to which an action belongs unless it names another."""
INTERNAL = "internal"
"""The part that the Secretariat keeps to itself."""
ACCESS_LOG = "access-log"
"""The part for views and downloads, which would drown a timeline."""
