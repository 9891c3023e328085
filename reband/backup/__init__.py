"""The database and the stored files in one ZIP archive, which either database can load.

manifest.json       the migrations applied, and each table's columns and number of rows
tables/NAME.jsonl   a row a line
files/NAME          each stored file
"""

from reband.backup.archive import Contents
from reband.backup.reading import restore_backup
from reband.backup.writing import write_backup

__all__ = ["Contents", "restore_backup", "write_backup"]
