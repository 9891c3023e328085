from claims.actions import *  # noqa: F403
