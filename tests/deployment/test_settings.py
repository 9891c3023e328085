import re
import stat
from pathlib import Path

import pytest

from reband import environment
from tests.support.installation import CHECKOUT, Installation


@pytest.fixture
def settings_from(monkeypatch, tmp_path):
    def read(**variables):
        monkeypatch.delenv("REBAND_HTTPS")
        for name, value in {"REBAND_DATA_DIR": str(tmp_path), **variables}.items():
            monkeypatch.setenv(name, value)
        found = {"__file__": str(CHECKOUT / "reband/settings.py")}
        exec(Path(found["__file__"]).read_text(), found)
        monkeypatch.setenv("REBAND_HTTPS", "off")
        return found

    return read


def test_with_nothing_set_it_is_secure_and_djangos_deployment_check_is_clean(tmp_path):
    output = Installation(tmp_path).run("check", "--deploy", "--fail-level=WARNING")
    assert "no issues (0 silenced)" in output


def test_only_the_demo_drops_its_guards(settings_from, tmp_path):
    guards = ("TWO_FACTOR_REQUIRED", "SECURE_SSL_REDIRECT", "API_RATE_PER_MINUTE")
    real = settings_from()
    (tmp_path / "demo").touch()
    demo = settings_from()
    assert all(real[name] and not demo[name] for name in guards)
    assert (real["ACCOUNT_RATE_LIMITS"], demo["ACCOUNT_RATE_LIMITS"]) == ({}, False)


def test_each_installation_makes_and_keeps_a_private_secret_of_its_own(tmp_path):
    (other := tmp_path / "other").mkdir()
    key = environment.secret_key(tmp_path)
    assert key == environment.secret_key(tmp_path) != environment.secret_key(other)
    assert len(key) >= 50
    assert stat.S_IMODE((tmp_path / "secret-key").stat().st_mode) == 0o600


def test_the_servers_come_from_the_environment(settings_from):
    found = settings_from(
        DATABASE_URL="postgres://reband:p%40ss@db.example.org:6432/cases?sslmode=require",
        REDIS_URL="rediss://cache.example.org/2",
        SMTP_URL="smtp+tls://post%40example.org:s%2Fcret@mail.example.org",
        REBAND_BASE_URL="https://reband.example.org/",
        REBAND_PROXY_COUNT="2",
    )
    database = found["DATABASES"]["default"]
    assert (database["PASSWORD"], database["PORT"], database["NAME"]) == ("p@ss", 6432, "cases")
    assert database["OPTIONS"]["sslmode"] == "require"
    assert found["CELERY_BROKER_URL"] == "rediss://cache.example.org/2"
    mail = [found[f"EMAIL_{name}"] for name in ("HOST_USER", "HOST_PASSWORD", "PORT", "USE_TLS")]
    assert mail == ["post@example.org", "s/cret", 587, True]
    assert "reband.example.org" in found["ALLOWED_HOSTS"]
    assert found["ALLAUTH_TRUSTED_PROXY_COUNT"] == found["REST_FRAMEWORK"]["NUM_PROXIES"] == 2


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://root:hunter2@db/x"),
        ("DATABASE_URL", "postgres://root:hunter2@db:port/x"),
        ("REDIS_URL", "hunter2@localhost"),
        ("SMTP_URL", "smtp://me:hunter2@mail:99999"),
        ("REBAND_BASE_URL", "reband.example.org"),
        ("REBAND_CALENDAR", "wales"),
        ("REBAND_HTTPS", "maybe"),
        ("REBAND_UPLOAD_LIMIT_MB", "0"),
        ("REBAND_SWEEP_SECONDS", "1m"),
    ],
)
def test_a_bad_setting_is_named_and_its_password_is_not(settings_from, name, value):
    with pytest.raises(environment.SettingError, match=name) as refusal:
        settings_from(**{name: value})
    assert "hunter2" not in str(refusal.value)


def test_the_manual_lists_every_setting():
    source = "".join(path.read_text() for path in (CHECKOUT / "reband").rglob("*.py"))
    names = set(re.findall(r'"(REBAND_[A-Z0-9_]+|(?:DATABASE|REDIS|SMTP)_URL)"', source))
    manual = (CHECKOUT / "docs/operations.md").read_text()
    table = manual.partition("## Settings")[2].partition("## Access")[0]
    assert len(names) > 15
    assert {name for name in names if f"`{name}`" not in table} == set()
