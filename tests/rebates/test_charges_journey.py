from schedule32.charges import ChargingYear
from tests.support.cases import make_person
from tests.support.sites import published_distributor
from tests.support.workbooks import workbook


def test_a_distributor_loads_next_years_charges_and_types_in_the_ehv_residuals(browse, tmp_path):
    def send(name, **changes):
        (tmp_path / name).write_bytes(workbook(**changes))
        tab.page.get_by_label("Schedule of charges").set_input_files(tmp_path / name)
        tab.press("Upload a workbook")

    def accept():
        tab.press("Accept these charges")
        assert "What differs from the charges in use" in tab.text
        tab.press("Accept these charges")

    tab = browse(make_person("Dina Sample", organisation=published_distributor("22")), "/charges/")
    tab.press("Upload a workbook")
    send("old.xlsx", year=ChargingYear(2021))
    assert "before residual charging bands began" in tab.text
    tab.check("charges-refused")
    send("charges-2028.xlsx", year=ChargingYear(2028), ehv_residuals={}, status="Indicative")
    assert "HV Site Specific Band 2, fixed charge Not listed 421.00 p/day" in tab.text
    assert "may not be final" in tab.text
    tab.check("charges-import")
    accept()
    assert "Accepted as version 1" in tab.text

    tab.press("See this year’s charges and versions")
    assert "EHV Band 1 Missing" in tab.text
    tab.press("Type in EHV residuals")
    tab.page.get_by_label("Pounds a year").check()
    for band in (1, 2, 3, 4):
        tab.page.get_by_label(f"Band {band}").fill(f"{3650 * band:,}")
    tab.page.get_by_label("Where the figures come from").fill("Our EDCM model, February 2027")
    tab.check("charges-typing")
    tab.press("Type in EHV residuals")
    accept()
    tab.press("See this year’s charges and versions")
    assert "EHV Band 1 1,000.00 Band 2 2,000.00" in tab.text
    assert "EHV Our EDCM model, February 2027 (typed in)" in tab.text
    tab.check("charges-year")

    tab = browse(make_person("Example", kind="secretariat"), "/charges/", javascript=True)
    assert "Complete : South West England, 2028/29 Version 2" in tab.text
    tab.check("charges-coverage")
    tab.go("/admin/rebates/chargeissue/")
    tab.press("Version 1")
    assert "What it changed" in tab.text
    tab.check("charges-admin", within=".rb")
