from claims.panels import *  # noqa: F403
