import logging

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError
from django.test import Client
from django.urls import resolve

from reband.logs import DiscreetFormatter

pytestmark = pytest.mark.django_db
MEGABYTE = 1024 * 1024
CASE_TEXT = "the furnace was removed"


def claim(client, path, megabytes, content_type):
    """Only headers: a refusal that read the body would fail for want of it."""
    length = int(megabytes * MEGABYTE)
    return client.generic("POST", path, CONTENT_TYPE=content_type, CONTENT_LENGTH=str(length))


def test_an_oversized_request_is_refused_from_its_headers_with_the_limit(client):
    upload = claim(client, "/check/", 1025, "multipart/form-data; boundary=x")
    text = claim(client, "/api/v1/me/", 2.6, "application/json")
    assert (upload.status_code, text.status_code) == (413, 413)
    assert "at most 1,024 MB" in upload.text
    assert "at most 2.5 MB" in text.json()["detail"]


def test_a_strangers_upload_is_not_read(client):
    answer = claim(client, "/check/", 100, "multipart/form-data; boundary=x")
    assert answer.url.startswith("/accounts/login/")


def test_too_many_files_are_refused_with_the_limit():
    client = Client(enforce_csrf_checks=True)
    client.get("/accounts/login/")
    files = [SimpleUploadedFile(f"{number}.txt", b"x") for number in range(101)]
    answer = client.post("/accounts/login/", {"evidence": files})
    assert answer.status_code == 413
    assert "100 files" in answer.text


@pytest.mark.parametrize("path", ["/accounts/login/", "/nowhere/", "/admin/", "/api/v1/docs/"])
def test_no_page_may_run_an_inline_or_foreign_script_or_be_framed(client, path):
    header = client.get(path)["Content-Security-Policy"]
    policy = {name: set(sources) for name, *sources in map(str.split, header.split(";"))}
    eased = {"'unsafe-eval'"} if path == "/admin/" else set()
    assert policy["script-src"] == {"'self'"} | eased
    assert policy["default-src"] == {"'self'"}
    assert policy["frame-ancestors"] == policy["object-src"] == {"'none'"}


def test_the_schema_is_open_to_all_and_describes_tokens(client):
    schema = client.get("/api/v1/schema/?format=json").json()
    assert {"tokenAuth": []} in schema["paths"]["/api/v1/me/"]["get"]["security"]


def logged(message, *arguments, error=None, **extra):
    details = error and (type(error), error, error.__traceback__)
    record = logging.LogRecord("test", logging.ERROR, "", 0, message, arguments, details)
    record.__dict__.update(extra)
    return DiscreetFormatter().format(record)


def test_a_log_gives_an_errors_kind_and_place_but_not_its_words():
    try:
        try:
            raise IntegrityError(CASE_TEXT)
        except IntegrityError as cause:
            raise ValueError(CASE_TEXT) from cause
    except ValueError as error:
        line = logged("It failed: %s", error, error=error)
    assert CASE_TEXT not in line
    assert all(word in line for word in ("IntegrityError", "ValueError", "test_request_guards.py"))


def test_a_log_gives_a_requests_route_but_not_its_address(rf):
    request = rf.get("/accounts/join/the-key/?q=furnace")
    request.resolver_match = resolve(request.path)
    line = logged("Not Found: %s", request.path, request=request, status_code=404)
    assert line.endswith("404 GET /accounts/join/<str:key>/")
