"""Journeys in the system's Chromium.

    def test_a_member_votes(browse):
        tab = browse(member, "/meetings/1/")
        tab.page.get_by_label("For").check()
        tab.press("Cast my vote")
        tab.check("vote-cast")

Set TEST_SCREENSHOTS to a folder to keep a picture of each checked page at both widths.
"""

import asyncio
import os
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from django.conf import settings
from django.db import connections
from django.test import Client
from playwright.sync_api import sync_playwright

from tests.support.programs import require

DESKTOP = {"width": 1280, "height": 900}
PHONE = {"width": 360, "height": 740}

_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
_RUN_AXE = """async ({ within, ignore }) => {
    const tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
    const { violations } = await axe.run(
        { include: [within], exclude: ignore },
        { runOnly: tags, resultTypes: ["violations"], preload: false },
    );
    return violations.flatMap(({ id, help, nodes }) =>
        nodes.map((node) => `${id}: ${help}: ${node.html.slice(0, 200)}`));
}"""
_OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


class Tab:
    """One person's window. `page` is Playwright's own."""

    def __init__(self, context, base_url, *, javascript):
        self.page = context.new_page()
        self._base_url = base_url
        self._javascript = javascript
        self._faults = []
        self._devtools = context.new_cdp_session(self.page)
        self._allow_scripts(javascript)
        self.page.on("response", self._note_failed_asset)
        self.page.on("console", self._note_policy_breach)

    def sign_in(self, user):
        """Become `user` without the sign-in page, for however far the test moves the clock."""
        client = Client()
        client.force_login(user)
        session = client.session
        session.set_expiry(timedelta(days=3650))
        session.save()
        self.page.context.clear_cookies()
        self.page.context.add_cookies(
            [
                {
                    "name": settings.SESSION_COOKIE_NAME,
                    "value": session.session_key,
                    "url": self._base_url,
                }
            ]
        )

    def go(self, path, *, status=200):
        response = self.page.goto(path)
        assert response.status == status, f"{path} answered {response.status}"

    def press(self, name):
        """Follow the button or link of exactly this name, and wait for the page that comes."""
        button = self.page.get_by_role("button", name=name, exact=True)
        link = self.page.get_by_role("link", name=name, exact=True)
        with self.page.expect_navigation():
            button.or_(link).first.click()

    @property
    def text(self):
        return " ".join(self.page.locator("body").inner_text().split())

    def check(self, name, *, within="html", ignore=()):
        """Fail on a blank page, a WCAG 2.2 AA fault, a missing asset, a CSP breach or overflow.

        `within` and `ignore` are CSS selectors, for pages that are partly another project's.
        """
        self.page.wait_for_load_state()
        faults = []
        if not self.page.locator(within).first.is_visible() or not self.text:
            faults.append("The page is blank.")
        # These are slow to find, and owe nothing to the database.
        if connections["default"].vendor == "sqlite":
            faults += self._faults_of_layout(name, within, ignore)
        faults, self._faults = faults + self._faults, []
        assert not faults, "\n".join([f"{name} ({self.page.url}):", *faults])

    def _faults_of_layout(self, name, within, ignore):
        # axe needs timers. The page's own scripts, skipped when it loaded, stay unrun.
        self._allow_scripts(True)
        self._photograph(f"{name}-desktop")
        self.page.evaluate(f"() => {{ {AXE_SCRIPT}\n }}")
        faults = self.page.evaluate(_RUN_AXE, {"within": within, "ignore": list(ignore)})
        self.page.set_viewport_size(PHONE)
        self._photograph(f"{name}-phone")
        if (overflow := self.page.evaluate(_OVERFLOW)) > 0:
            faults.append(f"The page is {overflow}px too wide for a phone.")
        self.page.set_viewport_size(DESKTOP)
        self._allow_scripts(self._javascript)
        return faults

    def _allow_scripts(self, allowed):
        self._devtools.send("Emulation.setScriptExecutionDisabled", {"value": not allowed})

    def _photograph(self, name):
        if folder := os.environ.get("TEST_SCREENSHOTS"):
            self.page.screenshot(path=Path(folder, f"{name}.png"), full_page=True, caret="initial")

    def _note_failed_asset(self, response):
        if response.status >= 400 and response.request.resource_type not in ("document", "other"):
            self._faults.append(f"{response.url} answered {response.status}.")

    def _note_policy_breach(self, message):
        if "Content Security Policy" in message.text:
            self._faults.append(message.text)


@contextmanager
def _playwright_running(loop):
    """Playwright leaves its event loop marked as running, and Django then takes the thread for
    an asynchronous one, with connections of its own. Confine that to browser tests."""
    shared = {alias: connections[alias] for alias in connections}
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        asyncio._set_running_loop(loop)
        for alias, connection in shared.items():
            connections[alias] = connection
        try:
            yield
        finally:
            asyncio._set_running_loop(None)


@pytest.fixture(scope="session")
def _chromium():
    # The shell starts none of the browser's own windows, which saves a quarter of the time.
    program = require("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    playwright = sync_playwright().start()
    loop = asyncio.get_running_loop()
    try:
        browser = playwright.chromium.launch(executable_path=program, args=_QUIET)
        asyncio._set_running_loop(None)
        yield browser, loop
    finally:
        with _playwright_running(loop):
            playwright.stop()


@pytest.fixture
def browse(_chromium, live_server, transactional_db):
    """`browse(user, path)` opens a `Tab`. With no user it is a stranger's."""
    browser, loop = _chromium
    contexts = []

    def open_tab(user=None, path=None, *, javascript=False):
        context = browser.new_context(
            base_url=live_server.url,
            viewport=DESKTOP,
            locale="en-GB",
            timezone_id="Europe/London",
            reduced_motion="reduce",
        )
        contexts.append(context)
        tab = Tab(context, live_server.url, javascript=javascript)
        if user is not None:
            tab.sign_in(user)
        if path is not None:
            tab.go(path)
        return tab

    with _playwright_running(loop):
        yield open_tab
        for context in contexts:
            context.close()
