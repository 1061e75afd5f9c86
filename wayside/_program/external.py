"""A user's wayside controller, in the place of railrig's own."""

from collections.abc import Iterable
from typing import Annotated

from pydantic import Field

from hal._external import I32, U16, Answer, ControllerProcess, ExternalController, Packet, plain
from hal._journal import Journal
from hal._ports import Reception
from railway._tables import Name, Table
from wayside._controller import Outputs
from wayside._orders import Admit, LowAdhesion, OnSight, Order, WaysideDownError, encode_order
from wayside._program.start_config import WaysideStart

_Text = Annotated[str, Field(pattern=r"^[^\x00]*$")]


class _Slots(Table):
    train: U16
    stations: list[U16]


class _Grant(Table):
    train: U16
    limit_mm: I32


class _Stored(Answer):
    records: dict[_Text, _Text | None] = {}


class _Step(_Stored):
    slots: list[_Slots] = []
    radio: list[Packet] = []
    grants: list[_Grant] = []
    lines: list[U16] = []

    def trains(self) -> set[int | None]:
        return super().trains() | {s.train for s in self.slots} | {g.train for g in self.grants}


class _Obeyed(_Stored):
    refusal: Name | None = None


class ExternalWayside:
    """Whether the line is confirmed is its own affair."""

    is_confirmed = True

    def __init__(self, external: ExternalController, start: WaysideStart, journal: Journal) -> None:
        told = start.without_keys() | {"keys": plain(start.config.keys)}
        self._stations = {station.number for station in start.config.stations}
        protocol = 1 if start.config.layout.line_form else 2
        self._process = ControllerProcess(external, "wayside", told, journal, None, protocol)

    def order(self, now_ms: int, order: Order) -> tuple[str | None, dict[str, str | None]]:
        """Pass an order on, unless it is an optional one that the controller has not declared."""
        if isinstance(order, OnSight) and "on_sight" not in self._process.started.orders:
            return "its controller does not know that order", {}
        if isinstance(order, Admit) and order.speed_mm_s:
            self._process.require(2)
        if isinstance(order, LowAdhesion):
            self._process.require(3)
        request = {"kind": "order", "time_ms": now_ms, "order": encode_order(order)}
        if (answer := self._process.ask(request, _Obeyed)) is None:
            raise WaysideDownError("its controller has failed")
        return answer.refusal, answer.records

    def step(
        self,
        now_ms: int,
        from_radio: Iterable[Reception],
        failed: frozenset[int],
        inputs: int | None,
    ) -> Outputs:
        """Run one cycle. A slot at a station that does not exist is no slot."""
        request = {
            "kind": "step",
            "time_ms": now_ms,
            "radio": plain(from_radio),
            "failed_stations": sorted(failed),
            "lines": None if inputs is None else high_lines(inputs),
        }
        answer = self._process.ask(request, _Step) or _Step()
        return Outputs(
            answer.records,
            {each.train: sorted(self._stations & {*each.stations}) for each in answer.slots},
            [(packet.station, packet.data) for packet in answer.radio],
            {grant.train: grant.limit_mm for grant in answer.grants},
            levels_of(answer.lines),
        )

    def close(self) -> None:
        """End its process."""
        self._process.close()


def high_lines(levels: int) -> list[int]:
    """The numbers of the bits that are set."""
    return [line for line in range(levels.bit_length()) if levels >> line & 1]


def levels_of(lines: Iterable[int]) -> int:
    """The way back."""
    return sum(1 << line for line in set(lines))
