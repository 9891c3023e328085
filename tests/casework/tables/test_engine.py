import signal
import threading

import pytest

from casework.tables.fast import start_engine
from schedule32.errors import InputError

ENDLESS = "SELECT sum(hash(n)) FROM range(100000000000) t(n)"


def test_work_beyond_the_memory_is_refused_in_plain_words():
    with pytest.raises(InputError, match="not enough memory"), start_engine(memory_mb=8) as engine:
        engine.run("SELECT list(n) FROM range(10000000) t(n)")


def test_ctrl_c_stops_a_query_and_leaves_nothing_on_disk():
    def interrupt():
        with start_engine(memory_mb=100) as engine:
            folders.append(engine.folder)
            threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
            engine.run(ENDLESS, "Counting")

    folders = []
    # A process started in the background may have been told to ignore the signal.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            interrupt()
    finally:
        signal.signal(signal.SIGINT, before)
    assert not folders[0].exists()
