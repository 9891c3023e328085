"""Pictures from users. A small file can hold a vast one, so each is measured before it is read."""

import warnings
from contextlib import suppress
from io import BytesIO
from math import ceil
from typing import IO

from PIL import Image, ImageOps

from casework.tables.limits import MEGABYTE

MOST_MEGAPIXELS = 250
"""The largest phone cameras take 200, and an A4 sheet scanned at 1,200 dpi is 139."""
_MOST_UNPACKED = 160 * MEGABYTE
_ENOUGH_FOR_A_PAGE, _LONGEST_SIDE = 1800, 3600
_STRIP_ROWS = 64
_START_OF_SCAN = b"\xff\xda"

# Pillow warns at this figure, and refuses at twice it.
Image.MAX_IMAGE_PIXELS = MOST_MEGAPIXELS * 10**6 // 2
warnings.filterwarnings("ignore", category=Image.DecompressionBombWarning)


class TooLarge(Exception):
    """It would take too much memory to unpack."""


def has_too_many_pixels(file: IO[bytes]) -> bool:
    """From its header. What is no picture, or a damaged one, has none."""
    try:
        Image.open(file, formats=["PNG", "JPEG", "GIF", "TIFF", "WEBP"])
    except Exception as error:  # Pillow raises many kinds of error on a damaged file.
        return isinstance(error, Image.DecompressionBombError)
    return False


def as_a_page(content: bytes) -> bytes:
    """A PDF of the picture, upright and no finer than a page needs.

    typst holds every picture of a document unpacked at once, but copies a PDF's as they are.
    """
    try:
        picture = Image.open(stream := BytesIO(content), formats=["PNG", "JPEG", "GIF"])
    except Image.DecompressionBombError:
        raise TooLarge from None
    try:
        if _unpacked_size(picture, content[: stream.tell()]) > _MOST_UNPACKED:
            raise TooLarge
        small = _shrunk(picture)
        small.info["exif"] = picture.info.get("exif", b"")
    finally:
        picture.close()
    with suppress(Exception):  # Damaged notes from the camera do not spoil the picture.
        ImageOps.exif_transpose(small, in_place=True)
    small.save(page := BytesIO(), "PDF", quality=85)
    return page.getvalue()


def _unpacked_size(picture: Image.Image, header: bytes) -> int:
    """A JPEG is also set to be read at a fraction of its size."""
    width, height, bands = *picture.size, len(picture.getbands())
    workings = 0
    if picture.format in ("JPEG", "MPO"):
        # Unless one scan holds all of it, its decoder keeps two bytes for each full-size sample.
        first_scan_has_every_band = header[-8 - 2 * bands :].startswith(_START_OF_SCAN)
        if picture.info.get("progressive") or not first_scan_has_every_band:
            workings = 2 * bands * width * height
        scale = max(max(width, height) / _ENOUGH_FOR_A_PAGE, 1)
        picture.draft(None, (ceil(width / scale), ceil(height / scale)))
    depth = 1 if picture.mode in ("1", "L", "P") else 4
    # Each row has a pointer, and the decoder works on a few whole rows.
    rows, row = picture.height, picture.width * depth
    return workings + rows * (row + 8) + 32 * picture.width


def _shrunk(picture: Image.Image) -> Image.Image:
    """On white, a strip at a time, so that no second full-size copy is made."""
    width, height = picture.size
    factor = ceil(max(width, height) / _LONGEST_SIDE)
    small = Image.new("RGB", (ceil(width / factor), ceil(height / factor)), "white")
    rows = factor * max(_STRIP_ROWS // factor, 1)
    if width * min(rows, height) * 16 > _MOST_UNPACKED:
        raise TooLarge
    for top in range(0, height, rows):
        strip = picture.crop((0, top, width, min(top + rows, height)))
        if strip.mode == "I;16":
            strip = strip.point(lambda level: level / 256)
        strip = strip.convert("RGBA").reduce(factor)
        small.paste(strip, (0, top // factor), strip)
    return small
