"""A new installation, from its first command, behind each web server."""

import re
import socket
from contextlib import suppress
from pathlib import Path

import pytest

from tests.support.accounts import PASSWORD
from tests.support.installation import Installation, fetch
from tests.support.servers import LOOPBACK, wait_until

pytestmark = pytest.mark.drill
FIRST_USER = ("create-secretariat", "clerk@example.org", "--name", "Ada Clerk")
THROUGH_PROXY = {"Host": "reband.example.org", "X-Forwarded-Proto": "https"}
THROUGH_PROXY["X-Forwarded-For"] = "192.0.2.1"
MEGABYTE = 1024 * 1024


@pytest.fixture(scope="module")
def installation(tmp_path_factory):
    new = Installation(
        tmp_path_factory.mktemp("new"),
        REBAND_BASE_URL="https://reband.example.org",
        REBAND_PROXY_COUNT="1",
        REBAND_UPLOAD_LIMIT_MB="400",
    )
    assert new.json(*FIRST_USER, stdin=PASSWORD) == {
        "email": "clerk@example.org",
        "sign_in_url": "https://reband.example.org/admin/",
    }
    return new


@pytest.fixture(scope="module", params=["reband serve", "gunicorn"])
def web(installation, request):
    with installation.web(request.param) as server:
        yield server


def start_signing_in(web):
    page = fetch(f"{web.url}/accounts/login/", headers=THROUGH_PROXY)
    secret = page.cookies["csrftoken"]
    return THROUGH_PROXY | {
        "Origin": "https://reband.example.org",
        "Cookie": f"csrftoken={secret}",
        "X-CSRFToken": secret,
    }


def sign_in(web):
    headers = start_signing_in(web)
    answers = {"login": "clerk@example.org", "password": PASSWORD}
    return fetch(f"{web.url}/accounts/login/", method="POST", data=answers, headers=headers)


def test_the_first_user_needs_a_good_password_and_is_made_only_once(installation):
    assert "too short" in installation.refusal(*FIRST_USER, stdin="brief")
    assert "already has a user" in installation.refusal(*FIRST_USER, stdin=PASSWORD)


def test_pages_need_https_and_the_first_user_needs_a_second_factor(web):
    assert fetch(f"{web.url}/accounts/login/").headers["Location"].startswith("https://")
    assert fetch(f"{web.url}/healthz").status_code == 200
    assert fetch(f"{web.url}/static/reband/portal.css", headers=THROUGH_PROXY).status_code == 200

    answer = sign_in(web)

    assert "max-age=31536000" in answer.headers["Strict-Transport-Security"]
    session = next(cookie for cookie in answer.cookies if cookie.name == "sessionid")
    assert session.secure
    admin = fetch(f"{web.url}/admin/", headers=THROUGH_PROXY, cookies={session.name: session.value})
    assert admin.headers["Location"] == "/accounts/2fa/totp/activate/"


def test_an_oversized_upload_is_refused_before_it_is_sent(web):
    headers = THROUGH_PROXY | {"Content-Type": "multipart/form-data; boundary=x"}
    headers["Content-Length"] = 401 * MEGABYTE
    lines = ["POST /api/v1/disputes/ HTTP/1.1", *(f"{k}: {v}" for k, v in headers.items()), "", ""]
    with socket.create_connection((LOOPBACK, web.port), timeout=60) as connection:
        connection.sendall("\r\n".join(lines).encode())
        answer = b""
        while b"MB" not in answer and (more := connection.recv(4096)):
            answer += more
    assert answer.startswith(b"HTTP/1.1 413")
    assert b"at most 400 MB" in answer


def peak_memory(process):
    """Of the process and its workers, in bytes."""
    if not (folder := Path(f"/proc/{process.pid}")).exists():
        pytest.skip("memory is read from Linux's /proc")
    statuses = []
    for path in folder.parent.glob("[0-9]*/status"):
        with suppress(OSError):
            statuses.append(path.read_text())
    ours = [text for text in statuses if re.search(rf"^P?Pid:\s+{process.pid}$", text, re.M)]
    return max(int(re.search(r"VmHWM:\s+(\d+)", text)[1]) for text in ours) * 1024


def test_a_large_upload_is_never_held_in_memory(web, tmp_path):
    with (body := tmp_path / "body").open("wb") as file:
        file.write(b'--x\r\nContent-Disposition: form-data; name="f"; filename="a.csv"\r\n\r\n')
        file.seek(300 * MEGABYTE)
        file.write(b"\r\n--x--\r\n")
    headers = start_signing_in(web) | {"Content-Type": "multipart/form-data; boundary=x"}
    headers["Cookie"] += f"; sessionid={sign_in(web).cookies['sessionid']}"
    before = peak_memory(web)

    with body.open("rb") as file:
        answer = fetch(
            f"{web.url}/accounts/reauthenticate/", method="POST", data=file, headers=headers
        )

    assert "Enter your password again" in answer.text
    assert peak_memory(web) - before < 50 * MEGABYTE


def test_the_log_holds_no_address_that_was_asked_for(web):
    fetch(f"{web.url}/accounts/join/a-secret-key/?mpan=2299000000013", headers=THROUGH_PROXY)
    wait_until(lambda: "404 GET /accounts/join/<str:key>/" in web.output, "the log line")
    assert not re.search("a-secret-key|2299000000013", web.output)
