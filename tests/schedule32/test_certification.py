from datetime import date

import pytest

from schedule32.certification import (
    Certifier,
    Facility,
    certifier_fault,
    metering_fault,
    months_after,
    reclassification_bar,
    registrants_notice_due,
)

IMPORT, EXPORT, MSID = "2200000000011", "2200000000020", "7001"


def test_a_supplier_certifies_in_mpas_and_the_customer_or_cva_registrant_in_cmrs():
    def allowed(meter):
        return {who for who in Certifier if certifier_fault(who, meter=meter) is None}

    assert allowed(IMPORT) == {Certifier.SUPPLIER}
    assert allowed(MSID) == {Certifier.CUSTOMER, Certifier.CVA_REGISTRANT}


@pytest.mark.parametrize(
    ("facility", "imports", "exports", "valid"),
    [
        (Facility.STORAGE, (IMPORT,), (EXPORT,), True),
        (Facility.STORAGE, (IMPORT,), (), False),
        (Facility.GENERATION, (), (EXPORT,), False),
        (Facility.GENERATION, (IMPORT,), (IMPORT,), False),
        (Facility.GENERATION, (MSID,), (MSID,), True),
        (Facility.ELIGIBLE_SERVICES, (IMPORT,), (), True),
    ],
)
def test_storage_or_generation_needs_a_meter_each_way(facility, imports, exports, valid):
    fault = metering_fault(facility, import_meters=imports, export_meters=exports)
    assert (fault is None) == valid


def test_reclassification_needs_both_the_notification_and_the_certificate():
    day = date(2026, 12, 21)
    assert reclassification_bar(notified_date=day, certificate_date=day) is None
    no_certificate = reclassification_bar(notified_date=day, certificate_date=None)
    no_notification = reclassification_bar(notified_date=None, certificate_date=day)
    assert "The certificate has not arrived" in str(no_certificate)
    assert "The notification has not arrived" in str(no_notification)


@pytest.mark.parametrize(
    ("notified", "certified", "due"),
    [
        (date(2026, 12, 21), date(2026, 12, 21), date(2027, 1, 31)),
        (date(2026, 12, 1), date(2026, 12, 31), date(2027, 1, 31)),
        (date(2027, 1, 31), date(2027, 1, 31), date(2027, 2, 28)),
        (date(2028, 1, 31), date(2028, 1, 31), date(2028, 2, 29)),
        (date(2027, 2, 28), date(2027, 1, 31), date(2027, 3, 31)),
    ],
)
def test_registrants_are_told_by_the_end_of_the_following_month(notified, certified, due):
    assert (
        registrants_notice_due(notified_date=notified, certificate_date=certified).due_date == due
    )


def test_three_months_from_the_end_of_november_is_the_end_of_february():
    assert months_after(date(2026, 11, 30), 3) == date(2027, 2, 28)
