"""What every reader does to its text first."""

import unicodedata


def plain(text: str) -> str:
    """Trim the text, and replace full-width digits, no-break spaces and the like with ASCII."""
    return (text if text.isascii() else "".join(map(_plain_character, text))).strip()


def _plain_character(character: str) -> str:
    if character.isdigit() and not character.isdecimal():
        return character  # A footnote mark: 100² is not 1002.
    return unicodedata.normalize("NFKC", character)
