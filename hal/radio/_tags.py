"""Packets that belong to no session: a hello, and a telegram through the track."""

from cryptography.hazmat.primitives.constant_time import bytes_eq
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.hmac import HMAC

from hal.radio import _packets as packets
from hal.radio._packets import HEADER, RejectedError, Rejection
from hal.radio._session import check_key, derive

_TAG_BYTES = 16
_PURPOSES = {packets.HELLO: b"hello", packets.TELEGRAM: b"telegram"}


class Tagger:
    """For one kind of packet, of one train. A tag shows who made it, and not when."""

    def __init__(self, kind: int, train: int, key: bytes) -> None:
        self._header = HEADER.pack(kind, train, 0)
        self._key = derive(key, b"", _PURPOSES[kind], train)

    def seal(self, payload: bytes) -> bytes:
        """The packet for a payload."""
        return packets.with_crc(self._header + payload + self._tag(payload))

    def open(self, packet: bytes) -> bytes:
        """The payload of a packet."""
        body = packets.unpack(packet)[3]
        if not body.startswith(self._header):
            raise RejectedError(Rejection.MISADDRESSED)
        payload, tag = body[HEADER.size : -_TAG_BYTES], body[HEADER.size :][-_TAG_BYTES:]
        if not bytes_eq(tag, self._tag(payload)):
            raise RejectedError(Rejection.UNAUTHENTIC)
        return payload

    def _tag(self, payload: bytes) -> bytes:
        mac = HMAC(self._key, SHA256())
        mac.update(self._header + payload)
        return mac.finalize()[:_TAG_BYTES]


class TelegramSeal:
    """For the stop limits that reach one train through the track, which need no session."""

    def __init__(self, train: int, key: bytes) -> None:
        check_key(train, key)
        self._tagger = Tagger(packets.TELEGRAM, train, key)

    def seal(self, payload: bytes) -> bytes:
        """The packet for a payload."""
        return self._tagger.seal(payload)

    def open(self, packet: bytes) -> bytes:
        """A packet's payload. It may raise `RejectedError`. Nothing shows how old it is."""
        return self._tagger.open(packet)
