"""Names from 0.1.0."""

from casework.reading import *  # noqa: F403
