"""Yes or no, from a person, a program or a ticked box."""

from schedule32.errors import InputError
from schedule32.typed.characters import plain

_YES = ("yes", "y", "true", "t", "on", "1")
_NO = ("no", "n", "false", "f", "off", "0")


def parse_yes_no(text: str) -> bool:
    word = plain(text).casefold()
    if word not in _YES + _NO:
        raise InputError("Answer yes or no (true or false).")
    return word in _YES
