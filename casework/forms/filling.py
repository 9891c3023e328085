"""Names from 0.1.0."""

from casework.views.filling import *  # noqa: F403
