from datetime import timedelta

from tests.support.accounts import PASSWORD, code_for, link_sent_to

ADDRESS = "ada@example.org"


def fill(tab, **answers):
    for name, value in answers.items():
        tab.page.fill(f"[name={name}]", value)


def test_a_customer_registers_and_looks_after_its_account(browse, person, clock):
    agent = person("agent").organisation
    passwords = {"password1": PASSWORD, "password2": PASSWORD}
    tab = browse(path="/accounts/login/")
    tab.check("sign-in")
    tab.press("register as a Customer")
    fill(tab, name="Ada Example", business="Invented Mills", email=ADDRESS, password1="short")
    tab.press("Register")
    tab.check("register-errors")
    fill(tab, **passwords)
    tab.press("Register")
    tab.go(link_sent_to(ADDRESS))
    tab.press("Confirm")

    tab.go("/accounts/")
    tab.press("Set up two-factor sign-in")
    fill(tab, password=PASSWORD)
    tab.press("Confirm")
    tab.check("two-factor-set-up")
    secret = tab.page.locator(".secret").inner_text()
    fill(tab, code=code_for(secret))
    tab.press("Turn on two-factor sign-in")
    tab.check("recovery-codes")
    tab.press("Make new codes")
    tab.check("new-recovery-codes")

    tab.press("Your account")
    tab.press("Make a token")
    fill(tab, name="Billing system")
    tab.press("Make the token")
    tab.check("token-made")
    tab.press("Your account")
    tab.check("account")
    tab.press("Your agents")
    tab.page.get_by_label("Agent or Supplier").select_option(label=agent.name)
    tab.press("Appoint")
    tab.check("agents")
    tab.go("/accounts/people/")
    fill(tab, email="ben@example.org")
    tab.press("Send the invitation")
    tab.check("colleagues")

    ben = browse(path=link_sent_to("ben@example.org"))
    fill(ben, name="Ben Example", **passwords)
    ben.check("invitation")
    ben.press("Join")
    tab.go("/accounts/people/")
    tab.press("Ben Example")
    tab.check("colleague")
    tab.press("Remove Ben Example")
    ben.go("/accounts/")
    assert "/accounts/login/" in ben.page.url

    tab.press("Sign out")
    clock.shift(timedelta(minutes=2))
    tab.go("/accounts/")
    fill(tab, login=ADDRESS, password=PASSWORD)
    tab.page.get_by_role("button", name="Sign in").click()
    fill(tab, code=code_for(secret))
    tab.check("enter-code")
    tab.page.get_by_role("button", name="Sign in").click()
    tab.page.wait_for_url("**/accounts/")
    assert "On since 21 December 2026" in tab.text


def test_the_secretariat_sees_the_health_banner_and_the_api_reference_loads(browse, person):
    tab = browse(person("secretariat"), "/admin/casework/organisation/", javascript=True)
    assert "The timers have never run" in tab.text
    tab.check("admin-organisations", within="#health")
    tab.go("/admin/casework/user/")
    tab.press("Person 1")
    tab.check("admin-person", within="#health")

    asked_for = []
    tab.page.on("request", lambda request: asked_for.append(request.url))
    tab.go("/api/v1/docs/")
    tab.page.locator(".opblock").first.wait_for()
    here = tab.page.url.removesuffix("api/v1/docs/")
    assert [url for url in asked_for if not url.startswith((here, "data:"))] == []
