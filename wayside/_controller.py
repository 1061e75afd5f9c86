"""The wayside controller: position reports in, stop limits out. It does no I/O."""

from collections.abc import Iterable

from hal._radio.messages import PositionReport, StopLimit, decode
from wayside._authority import Authorities, Entry


class Wayside:
    """It answers each report. A train that says nothing keeps all the track that it holds."""

    def __init__(self, margin_mm: int) -> None:
        self._authorities = Authorities(margin_mm)

    def admit(self, entry: Entry) -> bool:
        """Ask to put a train on the track. It may go there only after a yes."""
        return self._authorities.admit(entry)

    def remove(self, train: int) -> None:
        """Confirm that a train has been taken off the track."""
        self._authorities.remove(train)

    def step(self, from_radio: Iterable[bytes]) -> list[bytes]:
        """Run one cycle. Returns the messages to send."""
        answers = []
        for data in from_radio:
            report = decode(data)
            if isinstance(report, PositionReport) and (answer := self._answer(report)):
                answers.append(answer.encode())
        return answers

    def _answer(self, report: PositionReport) -> StopLimit | None:
        authority = self._authorities.by_train.get(report.train)
        if authority is None:
            return None
        front_min_mm = authority.path.distance(report.front_min)
        if front_min_mm is None:
            return None
        front_max_mm = front_min_mm + report.doubt_mm
        limit_mm = self._authorities.advance(
            report.train, front_min_mm, front_max_mm, front_max_mm + report.reach_mm
        )
        return StopLimit(report.train, report.time_ms, authority.path.position(limit_mm))
