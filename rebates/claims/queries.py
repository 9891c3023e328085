from claims.queries import *  # noqa: F403
