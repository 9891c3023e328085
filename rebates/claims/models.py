from claims.models import *  # noqa: F403
