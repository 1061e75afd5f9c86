"""Opens one train's packets, both ways, for a third party that holds its key."""

from collections import deque

from hal.radio import _packets as packets
from hal.radio._packets import HEADER, RejectedError
from hal.radio._session import FRESH_BYTES, TIMES, Session, check_key
from hal.radio._tags import Tagger

#: More than either end keeps open.
_HANDSHAKES_KEPT = 32


class Listener:
    """It must be shown each packet as it is sent. It checks neither order nor age."""

    def __init__(self, train: int, key: bytes) -> None:
        check_key(train, key)
        self._train = train
        self._key = key
        self._telegrams = Tagger(packets.TELEGRAM, train, key)
        self._hellos: deque[bytes] = deque(maxlen=_HANDSHAKES_KEPT)
        #: For each kind of packet, the sessions that open it. The last to do so comes first.
        self._sessions: dict[int, deque[Session]] = {
            kind: deque(maxlen=_HANDSHAKES_KEPT) for kind in (packets.UPLINK, packets.DOWNLINK)
        }

    def open(self, packet: bytes) -> bytes | None:
        """The payload, which is empty in a handshake. None if the packet cannot be read."""
        try:
            kind, _, sequence, body = packets.unpack(packet)
            if kind == packets.TELEGRAM:
                return self._telegrams.open(packet)
        except RejectedError:
            return None
        if kind in self._sessions:
            return _unsealed(self._sessions[kind], sequence, body)
        fresh = body[HEADER.size : HEADER.size + FRESH_BYTES]
        if kind == packets.HELLO:
            if fresh not in self._hellos:
                self._hellos.appendleft(fresh)
        elif kind == packets.WELCOME:
            self._follow_welcome(fresh, sequence, body)
        else:
            return None
        return b""

    def _follow_welcome(self, waysides: bytes, sequence: int, body: bytes) -> None:
        """A welcome does not say which hello it answers, so each is tried."""
        downlinks = self._sessions[packets.DOWNLINK]
        for fresh in (trains + waysides for trains in self._hellos):
            known = next((each for each in downlinks if each.fresh == fresh), None)
            session = known or Session(self._key, self._train, fresh, on_train=True)
            if session.decrypt(sequence, body, HEADER.size + FRESH_BYTES) is not None:
                if known is None:
                    downlinks.appendleft(session)
                    uplink = Session(self._key, self._train, fresh, on_train=False)
                    self._sessions[packets.UPLINK].appendleft(uplink)
                return


def _unsealed(sessions: deque[Session], sequence: int, body: bytes) -> bytes | None:
    for session in sessions:
        if (text := session.decrypt(sequence, body)) is not None:
            if session is not sessions[0]:
                sessions.remove(session)
                sessions.appendleft(session)
            return text[TIMES.size :]
    return None
