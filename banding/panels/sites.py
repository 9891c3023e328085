from typing import Any

from banding.models import Site
from banding.queries import may_see_site
from banding.queries.story import site_story
from casework.access import Viewer
from casework.panels import Panel
from casework.roles import DETAILS, Role


def allocation_panel(
    site: Site, viewer: Viewer[Any], *, part: str = DETAILS, half: bool = False
) -> Panel:
    """How the site came by its band, for the page of a case about it.

    Opening a case does not open the register: a claimant sees the working once their link to the
    site is confirmed. A committee member sees it wherever they may see `part`.
    """
    title, user = "How the site was banded", viewer.user
    is_theirs = user is not None and may_see_site(user, site)
    if user is None or not (is_theirs or viewer.has(Role.MEMBER)):
        text = "You will see this once the distributor has confirmed your link to the site."
        return Panel(title, text=text, part=part, half=half)
    story = site_story(site, user, today=viewer.today, as_a_hearer=viewer.has(Role.MEMBER))
    context = {"story": story, "is_theirs": is_theirs}
    return Panel(
        title, template="banding/allocation_panel.html", context=context, part=part, half=half
    )
