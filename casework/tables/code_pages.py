"""Text that is not UTF-8: Windows-1252, or a code page that it would garble.

No such file says which it is. But Western text has an accent here and there, where a word in
another alphabet is one unbroken run of bytes beyond ASCII.
"""

import codecs
import re
from typing import IO

AS_WINDOWS_1252 = "reband-windows-1252"

_UNASSIGNED = re.compile(rb"[\x81\x8d\x8f\x90\x9d]")
_RUN = re.compile(rb"[\x80-\xff]{4,}")
_PUNCTUATION = frozenset("€…‘’“”•–—\xa0£".encode("cp1252"))
_LEAST_LETTERS = 3
# In Shift JIS and Big5 a character's second byte may be ASCII. Its first reads as a rare symbol.
_RARE = rb"[\x82-\x84\x86-\x89\x8b\x98\x9b\xa4-\xa6\xa8\xaa\xac\xaf\xb6\xb8]"
_ANY, _SECOND = rb"[\x81-\xfe]", rb"[\x40-\x7e\x80-\xfe]"
_PAIRS = re.compile(
    b"|".join(
        _SECOND.join((*firsts, b""))
        for firsts in ((_RARE, _RARE), (_RARE, _ANY, _ANY), (_ANY, _RARE, _ANY))
    )
)
_REACH = 6
_CHUNK_BYTES = 1 << 20


class OtherCodePage(UnicodeError):
    def __init__(self, sample: bytes) -> None:
        super().__init__(sample)
        self.sample = sample

    def line_in(self, file: IO[bytes]) -> int:
        """The number of the first line that holds the sample."""
        file.seek(0)
        number, tail = 1, b""
        while chunk := file.read(_CHUNK_BYTES):
            before, found, _ = (tail + chunk).partition(self.sample)
            number += _line_ends(before) - _line_ends(tail)
            if found:
                break
            tail = before[-len(self.sample) :]
        return number


def _line_ends(text: bytes) -> int:
    return text.count(b"\n") + text.count(b"\r") - text.count(b"\r\n")


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    data, start, end = error.object, error.start, error.end
    near = (max(start - _REACH, 0), end + _REACH)
    if found := _UNASSIGNED.search(data, start, end) or _PAIRS.search(data, *near):
        raise OtherCodePage(data[found.start() : found.end() + 1])
    for run in _RUN.finditer(data, *near):
        holds_the_byte = run.start() <= start < run.end()
        if holds_the_byte and len(set(run[0]) - _PUNCTUATION) >= _LEAST_LETTERS:
            raise OtherCodePage(run[0])
    return data[start:end].decode("cp1252"), end


# Windows-1252 text is all but never valid UTF-8, so one pass reads either, or a mixture.
codecs.register_error(AS_WINDOWS_1252, _as_windows_1252)
