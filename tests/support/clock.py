"""The instant at which every test starts."""

from datetime import UTC, datetime

START = datetime(2026, 12, 21, 10, tzinfo=UTC)
