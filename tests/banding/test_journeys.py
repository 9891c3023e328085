"""The register and a review, in a browser with no JavaScript."""

import csv

from banding.models import Review
from reband.demo.figures import sites_for
from tests.support.loads import person_at, table
from tests.support.sites import make_site, new_mpan, published_distributor


def attach(tab, *rows):
    file = {"name": "sites.csv", "mimeType": "text/csv", "buffer": table(*rows).read()}
    tab.page.locator("input[name=sites]").set_input_files(file)


def act(tab, label):
    """Open an action's page, and press its button."""
    tab.press(label)
    tab.press(label)


def test_a_review_runs_from_upload_to_supplier_lists(browse):
    agent, supplier = person_at("banding-agent"), person_at("supplier")
    west = person_at(published_distributor("22"))
    published_distributor("12")
    shrunk = make_site(band=4, figure=2500)
    rows = [
        *sites_for("22", 2026, each=41),
        {"mpan": shrunk.lead_meter, "group": "hv", "mic_kva": 1},
    ]

    tab = browse(agent, "/reviews/")
    tab.press("Start the review")
    tab.page.get_by_label("South West").check()
    tab.page.get_by_label("London Power Networks").check()
    tab.check("review-start")
    tab.press("Start the review")
    review = Review.objects.get()
    assert "Data is missing from 2 of 2 distributors" in tab.text

    tab.sign_in(west)
    tab.go(review.get_absolute_url())
    tab.press(review.returns.get(distributor__code="22").reference)
    part = tab.page.url
    tab.press("Upload your data")
    attach(tab, *rows, {"mpan": "2.20001E+12", "group": "hv", "mic_kva": -4})
    tab.press("Upload your data")
    assert "Validation report: 2 problems" in tab.text
    tab.check("return-report")
    tab.press("Upload your data")
    attach(tab, *rows)
    tab.press("Upload your data")

    tab.sign_in(agent)
    tab.go(review.get_absolute_url())
    tab.press("Determine the boundaries")
    assert "There is no data from London Power Networks" in tab.text
    tab.page.get_by_label("Why go ahead").fill("London has not answered.")
    tab.press("Determine the boundaries")
    assert tab.page.locator("svg.chart").count() == 4
    tab.check("review-determined")
    act(tab, "Publish the boundaries")

    tab.sign_in(west)
    tab.go(part)
    act(tab, "Re-allocate your sites")
    assert "1 site moves to another band" in tab.text
    tab.check("load-preview")
    act(tab, "Load into the register")
    tab.go(part)
    act(tab, "Issue the Supplier lists")
    tab.go(shrunk.get_absolute_url())
    assert "From 1 April 2031: Band 1" in tab.text
    tab.check("site")

    tab.sign_in(supplier)
    tab.go(review.get_absolute_url())
    tab.check("review-for-a-supplier")
    with tab.page.expect_download() as download:
        tab.page.get_by_role("link", name="CSV list").click()
    listed = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    bands = {each["mpan"]: each["band"] for each in listed}
    assert (bands.keys(), bands[shrunk.lead_meter]) == ({row["mpan"] for row in rows}, "1")


def test_the_register_is_kept_in_the_portal_and_in_the_admin(browse):
    west, clerk = person_at(published_distributor("22")), person_at("secretariat")
    mpan = new_mpan()

    tab = browse(west, "/sites/")
    tab.press("Load sites from files")
    attach(
        tab, {"mpan": new_mpan(), "group": "hv", "mic_kva": 9, "supplier": "VOLT", "name": "Mill"}
    )
    tab.check("load-form")
    tab.press("Upload sites")
    act(tab, "Load into the register")
    tab.go("/sites/")
    tab.check("sites")

    tab = browse(clerk, "/admin/banding/site/", javascript=True)
    tab.press("Allocate a new connection")
    tab.page.get_by_label("MPAN or MSID").fill(mpan)
    tab.page.get_by_label("Date connected").fill("2026-11-05")
    tab.page.get_by_label("HV Site Specific").check()
    tab.page.get_by_label("Maximum Import Capacity").fill("1101")
    tab.check("admin-connection", within=".rb")
    tab.press("Allocate the site")
    tab.press("Correct the Registrant")
    tab.page.get_by_label("Supplier or CVA Registrant").select_option(label="VOLT")
    tab.page.get_by_label("Why is it changing?").fill("Contract signed.")
    tab.press("Record the Registrant")
    assert "1,101 kVA is in band 3" in tab.text
    assert f"From 21 December 2026 VOLT {clerk}: Contract signed. {mpan}" in tab.text
    tab.check("admin-site", within=".rb")
