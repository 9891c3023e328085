"""The words by which a site is found. Only a to z and digits, which every collation sorts alike."""

import re
import unicodedata

LONGEST_WORD = 40


def words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", re.sub("['’]", "", text)).encode("ascii", "ignore")
    return [word[:LONGEST_WORD] for word in re.findall("[a-z0-9]+", plain.decode().lower())]


def site_keywords(*, name: str, postcode: str) -> set[str]:
    return {*words(name), "".join(words(postcode))} - {""}
