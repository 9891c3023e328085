"""A progress bar on standard error, where that is a terminal."""

import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_FORMAT = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm  # Slow to import.

    # Left to itself, tqdm shows nothing in a terminal that reports no size.
    columns, lines = shutil.get_terminal_size()
    with tqdm(total=1, bar_format=_FORMAT, leave=False, ncols=columns - 1, nrows=lines) as bar:

        def show(stage: str, done: float) -> None:
            bar.n = done
            bar.set_description_str(stage)

        yield show
