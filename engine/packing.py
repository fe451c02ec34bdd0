"""Text made short and safe for an address or a browser's storage."""

import base64
import zlib

from engine import limits
from engine.errors import InputError


def packed(text: str) -> str:
    return base64.urlsafe_b64encode(zlib.compress(text.encode())).decode().rstrip("=")


def unpacked(short: str, source: str) -> bytes:
    unpacker = zlib.decompressobj()
    try:
        data = unpacker.decompress(base64.urlsafe_b64decode(short + "=="), limits.STOCK_BYTES)
    except (ValueError, zlib.error):
        data = b""
    if not unpacker.eof:
        raise InputError(
            f"{source} is damaged, cut short or too large. Use the saved file instead."
        )
    return data
