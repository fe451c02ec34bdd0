"""Text made short and safe for an address or a browser's storage."""

import base64
import zlib

from engine.base import limits
from engine.base.errors import InputError


def packed(text: str, dictionary: bytes = b"") -> str:
    """`dictionary` holds words likely to occur; unpacking needs the same one."""
    packer = zlib.compressobj(9 if dictionary else 6, zdict=dictionary)
    data = packer.compress(text.encode()) + packer.flush()
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


def unpacked(short: str, source: str, dictionary: bytes = b"") -> bytes:
    unpacker = zlib.decompressobj(zdict=dictionary)
    try:
        data = unpacker.decompress(base64.urlsafe_b64decode(short + "=="), limits.STOCK_BYTES)
    except (ValueError, zlib.error):
        data = b""
    if not unpacker.eof:
        raise InputError(
            f"{source} is damaged, cut short or too large. Use the saved file instead."
        )
    return data
