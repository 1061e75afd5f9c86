"""The secure link: the handshake at both ends, and the sessions that come of it.

A session's keys depend on a fresh value from each end. So whichever end restarts, no key, and
with it no nonce, is ever used again, and nothing recorded earlier can be played into it.
"""

from collections.abc import Callable, Mapping
from itertools import count
from struct import Struct

from hal._radio import packets
from hal._radio.packets import HEADER, Cause, RejectedError
from hal._radio.session import FRESH_BYTES, Session, derive
from hal._radio.tags import Tagger

#: Gives that many bytes that it has never given before.
Entropy = Callable[[int], bytes]

#: Outside simulation, a program takes this many from `os.urandom` each time that it starts.
SEED_BYTES = 32

_HELLO = Struct(f"<{FRESH_BYTES}sQ")  # the train's fresh value, and its time

#: Replayed hellos cannot be told from new ones, so several handshakes are kept open.
_MOST_OFFERS = 8


def fresh_values(seed: bytes) -> Entropy:
    """All come of one seed, so that a replay needs no more than that."""
    numbers = count()
    return lambda size: derive(seed, next(numbers).to_bytes(8, "little"), b"fresh", 0)[:size]


class TrainLink:
    """A train's end. It accepts no packet whose round trip took `max_age_ms` or more."""

    def __init__(self, train: int, key: bytes, max_age_ms: int, entropy: Entropy) -> None:
        self._train = train
        self._key = key
        self._max_age_ms = max_age_ms
        self._entropy = entropy
        self._fresh: bytes | None = None
        #: The current session. The one before it stays until the current one has delivered.
        self._sessions: list[Session] = []

    @property
    def is_open(self) -> bool:
        """Whether there is a session to send in."""
        return bool(self._sessions)

    def hello(self, now_ms: int) -> bytes:
        """A request for a new session. The present one goes on until it is answered."""
        self._fresh = self._fresh or self._entropy(FRESH_BYTES)
        return Tagger(packets.HELLO, self._train, self._key).seal(_HELLO.pack(self._fresh, now_ms))

    def seal(self, now_ms: int, payload: bytes) -> bytes:
        """The packet for a payload."""
        return self._sessions[0].seal(packets.UPLINK, now_ms, payload)

    def open(self, now_ms: int, packet: bytes) -> tuple[bytes, int] | None:
        """The payload, and the earliest that it can have been sent; None if a session opened."""
        kind, train, sequence, body = packets.unpack(packet)
        if train != self._train or kind not in (packets.DOWNLINK, packets.WELCOME):
            raise RejectedError(Cause.MISADDRESSED)
        oldest_ms = now_ms - self._max_age_ms
        if kind == packets.WELCOME:
            self._take_welcome(now_ms, oldest_ms, sequence, body)
            return None
        for age, session in enumerate(self._sessions):
            if (text := session.decrypt(sequence, body)) is not None:
                opened = session.accept(now_ms, oldest_ms, sequence, text)
                del self._sessions[age + 1 :]
                return opened
        raise RejectedError(Cause.UNAUTHENTIC)

    def _take_welcome(self, now_ms: int, oldest_ms: int, sequence: int, body: bytes) -> None:
        clear_bytes = HEADER.size + FRESH_BYTES
        theirs = body[HEADER.size : clear_bytes]
        if self._sessions and self._sessions[0].fresh[FRESH_BYTES:] == theirs:
            raise RejectedError(Cause.REPEATED)
        if self._fresh is None:
            raise RejectedError(Cause.UNAUTHENTIC)
        session = Session(self._key, self._train, self._fresh + theirs, on_train=True)
        if (text := session.decrypt(sequence, body, clear_bytes)) is None:
            raise RejectedError(Cause.UNAUTHENTIC)
        session.accept(now_ms, oldest_ms, sequence, text)
        self._fresh = None
        self._sessions = [session, *self._sessions[:1]]


class GroundLink:
    """The wayside's end, for every train that has a key."""

    def __init__(self, keys: Mapping[int, bytes], max_age_ms: int, entropy: Entropy) -> None:
        self._keys = keys
        self._max_age_ms = max_age_ms
        self._entropy = entropy
        self._sessions: dict[int, Session] = {}
        #: Sessions that were offered, oldest first. One counts once the train has sent in it.
        self._offers: dict[int, list[Session]] = {}

    def seal(self, now_ms: int, train: int, payload: bytes) -> bytes | None:
        """The packet for a payload, or None if the train has no session."""
        session = self._sessions.get(train)
        return session.seal(packets.DOWNLINK, now_ms, payload) if session else None

    def open(
        self, now_ms: int, packet: bytes
    ) -> tuple[int, tuple[bytes, int] | None, bytes | None]:
        """The train; then its payload and the earliest that it can be from, or else a welcome."""
        kind, train, sequence, body = packets.unpack(packet)
        if train not in self._keys or kind not in (packets.UPLINK, packets.HELLO):
            raise RejectedError(Cause.MISADDRESSED)
        if kind == packets.HELLO:
            return train, None, self._welcome(now_ms, train, packet)
        oldest_ms = now_ms - self._max_age_ms
        current = self._sessions.get(train)
        if current and (text := current.decrypt(sequence, body)) is not None:
            return train, current.accept(now_ms, oldest_ms, sequence, text), None
        offers = self._offers.get(train, [])
        for place, offer in enumerate(offers):
            if (text := offer.decrypt(sequence, body)) is not None:
                opened = offer.accept(now_ms, oldest_ms, sequence, text)
                self._sessions[train] = offer
                del offers[: place + 1]
                return train, opened, None
        raise RejectedError(Cause.UNAUTHENTIC)

    def _welcome(self, now_ms: int, train: int, packet: bytes) -> bytes:
        key = self._keys[train]
        hello = Tagger(packets.HELLO, train, key).open(packet)
        if len(hello) != _HELLO.size:
            raise RejectedError(Cause.MALFORMED)
        theirs, train_ms = _HELLO.unpack(hello)
        current = self._sessions.get(train)
        if current and current.fresh.startswith(theirs):
            raise RejectedError(Cause.REPEATED)
        offers = self._offers.setdefault(train, [])
        offer = next((offer for offer in offers if offer.fresh.startswith(theirs)), None)
        if offer is None:
            offer = Session(key, train, theirs + self._entropy(FRESH_BYTES), on_train=False)
            offers.append(offer)
            del offers[:-_MOST_OFFERS]
        offer.hear_time(now_ms, train_ms)
        return offer.seal(packets.WELCOME, now_ms, b"", in_clear=offer.fresh[FRESH_BYTES:])
