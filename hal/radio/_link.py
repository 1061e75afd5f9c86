"""The secure link: the handshake at both ends, and the sessions that come of it.

A session's keys depend on a fresh value from each end. So whichever end restarts, no key, and
with it no nonce, is ever used again, and nothing recorded earlier can be played into it.
"""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from struct import Struct

from hal.radio import _packets as packets
from hal.radio._packets import HEADER, RejectedError, Rejection
from hal.radio._session import FRESH_BYTES, Opened, Session, check_key, pack_times
from hal.radio._tags import Tagger

_HELLO = Struct(f"<{FRESH_BYTES}sQ")  # the train's fresh value, and its time

#: Replayed hellos cannot be told from new ones, so several handshakes are kept open.
_MOST_OFFERS = 8


_MAX_AGE_MS = 4000


@dataclass(frozen=True, slots=True)
class Received:
    """What the wayside makes of a train's packet: a payload, or else a welcome to send back."""

    train: int
    opened: Opened | None
    welcome: bytes | None


class TrainLink:
    """A train's end. It accepts no packet whose round trip took `max_age_ms` or more.

    `entropy` gives a number of bytes that it has never given before. Times are on any one clock.
    """

    def __init__(
        self,
        train: int,
        key: bytes,
        max_age_ms: int = _MAX_AGE_MS,
        entropy: Callable[[int], bytes] = os.urandom,
    ) -> None:
        check_key(train, key)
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
        return Tagger(packets.HELLO, self._train, self._key).seal(
            pack_times(_HELLO, self._fresh, now_ms)
        )

    def seal(self, now_ms: int, payload: bytes) -> bytes:
        """The packet for a payload. A session must be open."""
        if not self._sessions:
            raise RuntimeError("no session is open: send a hello, and open its answer")
        return self._sessions[0].seal(packets.UPLINK, now_ms, payload)

    def open(self, now_ms: int, packet: bytes) -> Opened | None:
        """A packet's payload, or None if it has opened a session. It may raise `RejectedError`."""
        kind, train, sequence, body = packets.unpack(packet)
        if train != self._train or kind not in (packets.DOWNLINK, packets.WELCOME):
            raise RejectedError(Rejection.MISADDRESSED)
        oldest_ms = now_ms - self._max_age_ms
        if kind == packets.WELCOME:
            self._take_welcome(now_ms, oldest_ms, sequence, body)
            return None
        for age, session in enumerate(self._sessions):
            if (text := session.decrypt(sequence, body)) is not None:
                opened = session.accept(now_ms, oldest_ms, sequence, text)
                del self._sessions[age + 1 :]
                return opened
        raise RejectedError(Rejection.UNAUTHENTIC)

    def _take_welcome(self, now_ms: int, oldest_ms: int, sequence: int, body: bytes) -> None:
        clear_bytes = HEADER.size + FRESH_BYTES
        theirs = body[HEADER.size : clear_bytes]
        if self._sessions and self._sessions[0].fresh[FRESH_BYTES:] == theirs:
            raise RejectedError(Rejection.REPEATED)
        if self._fresh is None:
            raise RejectedError(Rejection.UNAUTHENTIC)
        session = Session(self._key, self._train, self._fresh + theirs, on_train=True)
        if (text := session.decrypt(sequence, body, clear_bytes)) is None:
            raise RejectedError(Rejection.UNAUTHENTIC)
        session.accept(now_ms, oldest_ms, sequence, text)
        self._fresh = None
        self._sessions = [session, *self._sessions[:1]]


class GroundLink:
    """The wayside's end, for every train that has a key."""

    def __init__(
        self,
        keys: Mapping[int, bytes],
        max_age_ms: int = _MAX_AGE_MS,
        entropy: Callable[[int], bytes] = os.urandom,
    ) -> None:
        for train, key in keys.items():
            check_key(train, key)
        self._keys = dict(keys)
        self._max_age_ms = max_age_ms
        self._entropy = entropy
        self._sessions: dict[int, Session] = {}
        #: Sessions that were offered, oldest first. One counts once the train has sent in it.
        self._offers: dict[int, list[Session]] = {}

    def seal(self, now_ms: int, train: int, payload: bytes) -> bytes | None:
        """The packet for a payload, or None if the train has no session."""
        session = self._sessions.get(train)
        return session.seal(packets.DOWNLINK, now_ms, payload) if session else None

    def open(self, now_ms: int, packet: bytes) -> Received:
        """Take a packet from any train. It may raise `RejectedError`."""
        kind, train, sequence, body = packets.unpack(packet)
        if train not in self._keys or kind not in (packets.UPLINK, packets.HELLO):
            raise RejectedError(Rejection.MISADDRESSED)
        if kind == packets.HELLO:
            return Received(train, None, self._welcome(now_ms, train, packet))
        oldest_ms = now_ms - self._max_age_ms
        current = self._sessions.get(train)
        if current and (text := current.decrypt(sequence, body)) is not None:
            return Received(train, current.accept(now_ms, oldest_ms, sequence, text), None)
        offers = self._offers.get(train, [])
        for place, offer in enumerate(offers):
            if (text := offer.decrypt(sequence, body)) is not None:
                opened = offer.accept(now_ms, oldest_ms, sequence, text)
                self._sessions[train] = offer
                del offers[: place + 1]
                return Received(train, opened, None)
        raise RejectedError(Rejection.UNAUTHENTIC)

    def _welcome(self, now_ms: int, train: int, packet: bytes) -> bytes:
        key = self._keys[train]
        hello = Tagger(packets.HELLO, train, key).open(packet)
        if len(hello) != _HELLO.size:
            raise RejectedError(Rejection.MALFORMED)
        theirs, train_ms = _HELLO.unpack(hello)
        current = self._sessions.get(train)
        if current and current.fresh.startswith(theirs):
            raise RejectedError(Rejection.REPEATED)
        offers = self._offers.setdefault(train, [])
        offer = next((offer for offer in offers if offer.fresh.startswith(theirs)), None)
        if offer is None:
            offer = Session(key, train, theirs + self._entropy(FRESH_BYTES), on_train=False)
            offers.append(offer)
            del offers[:-_MOST_OFFERS]
        offer.hear_time(now_ms, train_ms)
        return offer.seal(packets.WELCOME, now_ms, b"", in_clear=offer.fresh[FRESH_BYTES:])
