"""Reads a distributor's "Schedule of charges and other tables". Needs no Django."""

from rebates.workbooks.reader import read_schedule, read_schedule_at
from rebates.workbooks.schedule import Schedule

__all__ = ["Schedule", "read_schedule", "read_schedule_at"]
