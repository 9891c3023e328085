from claims.forms import *  # noqa: F403
