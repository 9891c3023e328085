from claims.known import *  # noqa: F403
