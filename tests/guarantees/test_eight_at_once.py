"""Requests that really overlap, each on a connection of its own."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connection

from casework.audit.verify import faults_in
from disputes.models import Dispute
from tests.support.cases import api_as, make_people
from tests.support.disputes import dispute_in, notice, site_for


def at_once(requests):
    ready = Barrier(len(requests))

    def send(client, method, address, body):
        client.raise_request_exception = False
        ready.wait()
        try:
            return getattr(client, method)(f"/api/v1/{address}", body).status_code
        finally:
            connection.close()

    prepared = [(api_as(user), *rest) for user, *rest in requests]
    with ThreadPoolExecutor(len(requests)) as pool:
        return sorted(pool.map(lambda request: send(*request), prepared))


def test_eight_requests_at_once_give_no_500(transactional_db):
    people = make_people()
    customer = people.customer

    def notices(mpans):
        return [(customer, "post", "disputes/", notice(mpan)) for mpan in mpans]

    assert at_once(notices(site_for(people).lead_meter for _ in range(8))) == [201] * 8
    assert at_once(notices([site_for(people).lead_meter] * 8)) == [201] + [409] * 7

    page = f"disputes/{dispute_in('awaiting_confirmation', people).reference}/"
    confirm, read = (customer, "post", f"{page}actions/confirm/", {}), (customer, "get", page, {})
    # Reading a dispute writes to its trail too.
    assert at_once([confirm, read] * 4) == [200] * 5 + [409] * 3
    assert Dispute.objects.count() == 10
    assert [fault for case in Dispute.objects.all() for fault in faults_in(case.pk)] == []
