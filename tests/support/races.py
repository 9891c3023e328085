"""Two writers at once, in a known order."""

from concurrent.futures import ThreadPoolExecutor, wait

from django.db import connection, transaction

_TIME_TO_OVERTAKE = 1


def race(first, second):
    """Start `second` while `first` is done but not committed. Returns what `second` raised."""

    def on_its_own_connection():
        try:
            second()
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool, transaction.atomic():
        first()
        latecomer = pool.submit(on_its_own_connection)
        wait([latecomer], timeout=_TIME_TO_OVERTAKE)
    return latecomer.exception()
