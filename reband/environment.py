"""Reading settings from the environment. An empty variable counts as unset."""

import os
import secrets
import tempfile
from collections.abc import Collection
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, unquote, urlsplit

import dj_database_url
from platformdirs import user_data_path

from schedule32.errors import InputError
from schedule32.typed import parse_date, parse_whole_number, parse_yes_no

_ANY_YEAR = range(date.min.year, date.max.year + 1)
_SMTP_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}


class SettingError(InputError):
    """A variable that cannot be used. The message never quotes a URL: it may hold a password."""


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def choice(name: str, default: str, among: Collection[str]) -> str:
    value = text(name, default).lower()
    if value not in among:
        raise SettingError(f"{name} must be one of {', '.join(among)}, not {value!r}.")
    return value


def flag(name: str, default: bool) -> bool:
    value = text(name, str(default))
    with suppress(InputError):
        return parse_yes_no(value)
    raise SettingError(f"{name} must be yes or no (on or off, 1 or 0), not {value!r}.")


def number(name: str, default: int, *, least: int = 0) -> int:
    value = text(name, str(default))
    with suppress(InputError):
        if (found := parse_whole_number(value)) >= least:
            return found
    raise SettingError(f"{name} must be a whole number, {least} or more, not {value!r}.")


def day(name: str, default: str) -> date:
    value = text(name, default)
    with suppress(InputError):
        # A date far away is how an operator says "always" or "never".
        return parse_date(value, years=_ANY_YEAR)
    raise SettingError(f"{name} must be a date like {default}, not {value!r}.")


def url(name: str, default: str = "", *, schemes: Collection[str]) -> str:
    value = text(name, default)
    if value:
        _split(name, value, schemes)
    return value


def _split(name: str, value: str, schemes: Collection[str]) -> SplitResult:
    try:
        parts = urlsplit(value)
        if parts.scheme in schemes and parts.hostname and parts.port != 0:
            return parts
    except ValueError:
        pass
    starts = " or ".join(f"{scheme}://" for scheme in schemes)
    raise SettingError(f"{name} must be {starts} followed by a host and, if need be, a port.")


def data_dir() -> Path:
    """Find the data folder, and make it if need be, for its owner's eyes only."""
    folder = Path(text("REBAND_DATA_DIR") or user_data_path("reband")).expanduser().absolute()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise SettingError(
            f"The data folder {folder} cannot be used ({error.strerror}). Set REBAND_DATA_DIR."
        ) from None
    return folder


def secret_key(folder: Path) -> str:
    """Read REBAND_SECRET_KEY, or else a key made once and kept in the data folder."""
    if given := text("REBAND_SECRET_KEY"):
        return given
    path = folder / "secret-key"
    if not path.exists():
        # Linked into place whole, so that processes starting together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            try:
                os.link(draft.name, path)
            except FileExistsError:
                pass
            except OSError:  # a file system without hard links
                path.touch(mode=0o600)
                path.write_text(secrets.token_urlsafe(50))
    return path.read_text().strip()


# When its statistics are stale, PostgreSQL can spend seconds compiling a query that runs in one
# millisecond.
POSTGRESQL_OPTIONS = {"connect_timeout": 5, "options": "-c jit=off"}


def database(folder: Path) -> dict[str, Any]:
    config: dict[str, Any] = {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": str(folder / "reband.sqlite3"),
    }
    if given := text("DATABASE_URL"):
        unusable = SettingError("DATABASE_URL must look like postgres://user:password@host/name.")
        if given.partition(":")[0] not in ("postgres", "postgresql", "sqlite"):
            raise unusable
        try:
            config = dict(dj_database_url.parse(given))
        except ValueError:
            raise unusable from None

    if config["ENGINE"].endswith("sqlite3"):
        # Writers queue at BEGIN. Left to upgrade a read lock, they would fail without waiting.
        options = {
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            "init_command": "PRAGMA journal_mode=WAL",
        }
    else:
        options = dict(POSTGRESQL_OPTIONS)
    config["OPTIONS"] = options | config.get("OPTIONS", {})
    return config | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}


def file_storage() -> dict[str, Any]:
    if not (bucket := text("REBAND_S3_BUCKET")):
        return {"BACKEND": "django.core.files.storage.FileSystemStorage"}
    return {
        "BACKEND": "storages.backends.s3.S3Storage",
        "OPTIONS": {
            "bucket_name": bucket,
            "location": text("REBAND_S3_PREFIX").strip("/"),
            "endpoint_url": url("REBAND_S3_ENDPOINT_URL", schemes=("https", "http")) or None,
            "region_name": text("REBAND_S3_REGION") or None,
            "access_key": text("REBAND_S3_ACCESS_KEY") or None,
            "secret_key": text("REBAND_S3_SECRET_KEY") or None,
            "file_overwrite": False,
            # Without this a file that is read is held in memory whole.
            "max_memory_size": 4 * 1024 * 1024,
        },
    }


def smtp_server() -> dict[str, Any]:
    """Split SMTP_URL into its parts, or give nothing if it is unset."""
    if not (given := text("SMTP_URL")):
        return {}
    parts = _split("SMTP_URL", given, _SMTP_PORTS)
    return {
        "scheme": parts.scheme,
        "host": parts.hostname,
        "port": parts.port or _SMTP_PORTS[parts.scheme],
        "user": unquote(parts.username or ""),
        "password": unquote(parts.password or ""),
    }


_demo_is_assumed = False


def is_demo() -> bool:
    return _demo_is_assumed or (data_dir() / "demo").exists()


def assume_demo() -> None:
    """Put this process alone in demo mode. Call it before Django reads its settings."""
    global _demo_is_assumed
    _demo_is_assumed = True


def record_demo() -> None:
    (data_dir() / "demo").touch()
