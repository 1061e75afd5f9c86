"""One end of one session: authenticated encryption, order and freshness.

Each packet carries its sender's time, and echoes the other end's: the last one received, plus
the time since. The echo is therefore a moment on the receiver's own clock before which the packet
cannot have been sent, and no two clocks need agree.
"""

from dataclasses import dataclass
from struct import Struct, error

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF

from hal.radio._packets import HEADER, RejectedError, Rejection, with_crc
from railway import InputError

KEY_BYTES = 32
FRESH_BYTES = 16

TIMES = Struct("<QQ")  # the sender's own, and its echo
_NONCE_BYTES = 12


@dataclass(frozen=True, slots=True)
class Opened:
    """A payload, and the earliest that it can have been sent, on the receiver's own clock."""

    payload: bytes
    sent_after_ms: int


def check_key(train: int, key: bytes) -> None:
    """Refuse what is no train's number, or no key. The message shows nothing of the key."""
    if not isinstance(train, int) or not 0 <= train <= 0xFFFF:
        raise InputError("", "train", f"must be a number from 0 to 65535, not {train!r}")
    if not isinstance(key, bytes) or len(key) != KEY_BYTES:
        raise InputError("", "key", f"must be {KEY_BYTES} bytes")


def pack_times(layout: Struct, *values: object) -> bytes:
    """Values among which only a time can be unfit."""
    try:
        return layout.pack(*values)
    except error:
        raise InputError(
            "", "now_ms", "must be a whole number from 0 on, and not go back"
        ) from None


def derive(key: bytes, salt: bytes, purpose: bytes, train: int) -> bytes:
    """A key for one purpose, from a train's own key."""
    info = b"railrig 1 " + purpose + train.to_bytes(2, "little")
    return HKDF(SHA256(), KEY_BYTES, salt, info).derive(key)


class Session:
    """`fresh` is the train's fresh value and then the wayside's. Each way has its own key."""

    def __init__(self, key: bytes, train: int, fresh: bytes, *, on_train: bool) -> None:
        up, down = (AESGCM(derive(key, fresh, way, train)) for way in (b"uplink", b"downlink"))
        self._sealer, self._opener = (up, down) if on_train else (down, up)
        self._train = train
        self._sent = 0
        self._accepted = 0
        self._peer_ahead_ms = 0
        self.fresh = fresh

    def hear_time(self, now_ms: int, peer_ms: int) -> None:
        """Take the other end's time, to be echoed."""
        self._peer_ahead_ms = peer_ms - now_ms

    def seal(self, kind: int, now_ms: int, payload: bytes, in_clear: bytes = b"") -> bytes:
        """The next packet. `in_clear` follows the header, authenticated and not encrypted."""
        self._sent += 1
        head = HEADER.pack(kind, self._train, self._sent) + in_clear
        text = pack_times(TIMES, now_ms, now_ms + self._peer_ahead_ms) + payload
        nonce = self._sent.to_bytes(_NONCE_BYTES, "little")
        return with_crc(head + self._sealer.encrypt(nonce, text, head))

    def decrypt(self, sequence: int, body: bytes, clear_bytes: int = HEADER.size) -> bytes | None:
        """The text of a packet, or None if this session did not seal it. It changes nothing."""
        nonce = sequence.to_bytes(_NONCE_BYTES, "little")
        try:
            return self._opener.decrypt(nonce, body[clear_bytes:], body[:clear_bytes])
        except InvalidTag:
            return None

    def accept(self, now_ms: int, oldest_ms: int, sequence: int, text: bytes) -> Opened:
        """Check a decrypted packet's order and age."""
        if len(text) < TIMES.size:
            raise RejectedError(Rejection.MALFORMED)
        if sequence <= self._accepted:
            raise RejectedError(
                Rejection.REPEATED if sequence == self._accepted else Rejection.OUT_OF_ORDER
            )
        peer_ms, echo_ms = TIMES.unpack_from(text)
        if echo_ms <= oldest_ms:
            raise RejectedError(Rejection.STALE)
        self._accepted = sequence
        self.hear_time(now_ms, peer_ms)
        return Opened(text[TIMES.size :], echo_ms if echo_ms < now_ms else now_ms)
