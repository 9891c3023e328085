"""What the writer and the reader of a backup agree on."""

from dataclasses import dataclass

FORMAT = 1
MANIFEST = "manifest.json"
FILES = "files/"


@dataclass(frozen=True)
class Contents:
    taken_at: str
    rows: int
    files: int
    missing_files: list[str]
    """Those that the database names and the store did not hold."""


def table_member(table: str) -> str:
    return f"tables/{table}.jsonl"
