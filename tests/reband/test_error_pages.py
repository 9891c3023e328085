import pytest
from django.core.exceptions import PermissionDenied
from django.views import csrf, defaults


@pytest.mark.parametrize(
    ("view", "status", "words"),
    [
        (lambda request: defaults.bad_request(request, Exception()), 400, "could not read"),
        (lambda r: defaults.permission_denied(r, PermissionDenied("Not yours")), 403, "Not yours"),
        (csrf.csrf_failure, 403, "That form has expired"),
        (lambda request: defaults.page_not_found(request, Exception()), 404, "confidential"),
        (defaults.server_error, 500, "The fault is ours"),
    ],
)
def test_an_error_page_helps_the_reader_on_without_a_user_or_a_database(rf, view, status, words):
    response = view(rf.get("/anything/"))
    assert response.status_code == status
    assert words in response.content.decode()
    assert "Skip to main content" in response.content.decode()
