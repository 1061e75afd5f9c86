"""What a bench can put on a carrier to try a receiver's authentication."""

from random import Random

from hal.radio._packets import HEADER, unpack, with_crc


def forged(genuine: bytes, rng: Random) -> bytes:
    """The best that can be made without the key: a right header and CRC, and one bit changed.

    The cipher is a stream, so that bit would change in the message, were it not authenticated.
    """
    body = bytearray(unpack(genuine)[3])
    body[rng.randrange(HEADER.size, len(body))] ^= 1 << rng.randrange(8)
    return with_crc(bytes(body))
