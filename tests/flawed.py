"""Controllers that have one flaw each, written as a user would write them."""

from copy import deepcopy
from dataclasses import replace

from hal.radio import GroundLink, PositionReport, StopLimit, TrainLink, decode
from hal.serial import Codec, Status
from hil.controllers import Onboard, Wayside


def told(base, change):
    """A controller that misreads its start request."""

    class Misled(base):
        def __init__(self, start):
            start = deepcopy(start)
            change(start["config"], start)
            super().__init__(start)

    return Misled


def stock(**keys):
    return told(Onboard, lambda config, _: config["stock"].update(keys))


def configured(base, **keys):
    return told(base, lambda config, _: config.update(keys))


def showing(base=Onboard, **keys):
    class Showing(base):
        def step(self, request):
            answer = super().step(request)
            answer["shown"].update(keys)
            return answer

    return Showing


def sealing(end, kind, change, base):
    """It changes each message just before that is encrypted. Each has a process of its own."""

    class Sealing(base):
        def __init__(self, start):
            seal = end.seal

            def changed(own, *arguments):
                if isinstance(message := decode(arguments[-1]), kind):
                    change(message)
                    arguments = (*arguments[:-1], message.encode())
                return seal(own, *arguments)

            end.seal = changed
            super().__init__(start)

    return Sealing


def reporting(change):
    return sealing(TrainLink, PositionReport, change, Onboard)


def sending(change, base=Wayside):
    return sealing(GroundLink, StopLimit, change, base)


def hearing(**keys):
    """An onboard controller that takes these fields of each stop limit to be so."""

    class Hearing(Onboard):
        def __init__(self, start):
            opened = TrainLink.open

            def changed(own, *arguments):
                result = opened(own, *arguments)
                if result and isinstance(message := decode(result.payload), StopLimit):
                    for name, value in keys.items():
                        setattr(message, name, value)
                    return replace(result, payload=message.encode())
                return result

            TrainLink.open = changed
            super().__init__(start)

    return Hearing


def refusing(*kinds, refusal="no"):
    class Refusing(Wayside):
        def order(self, request):
            is_refused = request["order"]["kind"] in kinds
            return {"refusal": refusal} if is_refused else super().order(request)

    return Refusing


def lines(seen=(), driven=()):
    """A wayside that takes some inputs to be high, or keeps some outputs high."""

    class Miswired(Wayside):
        def step(self, request):
            if request["lines"] is not None:
                request = request | {"lines": [*request["lines"], *seen]}
            answer = super().step(request)
            return answer | {"lines": [*answer["lines"], *driven]}

    return Miswired


def forgetting(prefix):
    def forget(_, start):
        start["records"] = {k: v for k, v in start["records"].items() if not k.startswith(prefix)}

    return told(Wayside, forget)


def limited(kmh):
    def cap(config, _):
        limits = config["path"]["limits_kmh"]
        limits["values"] = [min(value, kmh) for value in limits["values"]]

    return told(Onboard, cap)


def calls(**changes):
    def change(config, _):
        for call in config["calls"]:
            call.update({name: to(call[name]) for name, to in changes.items()})

    return told(Onboard, change)


def each_of_the_layout(part, **keys):
    def change(config, _):
        layout = config["layout"]
        for each in layout.get(part) or layout["network"][part]:
            each.update(keys)

    return told(Wayside, change)


class Mute:
    def __init__(self, start):
        pass

    def step(self, request):
        return {}

    def order(self, request):
        return {}


class NoEmergencyBrake(Onboard):
    def __init__(self, start):
        from hal._boards import BoardLink

        command = BoardLink.command
        BoardLink.command = lambda own, traction, brake, emergency: command(
            own, traction, 255 if emergency else brake, False
        )
        super().__init__(start)


class ShortTrains(Wayside):
    def order(self, request):
        request = deepcopy(request)
        request["order"].get("vehicle", {}).update(length_mm=1000)
        return super().order(request)


class AdmitsOnlyTheLast(Wayside):
    def order(self, request):
        order = request["order"]
        is_refused = order["kind"] == "admit" and order["train"] == 0
        return {"refusal": "no"} if is_refused else super().order(request)


class StopsOnEveryTrack(Wayside):
    def order(self, request):
        request = deepcopy(request)
        request["order"].get("stretch", {}).update(track=None)
        return super().order(request)


class StoresLate(Wayside):
    """What a train holds is stored only when it is admitted."""

    def step(self, request):
        return super().step(request) | {"records": {}}


class TrustsAnEmptyStore(Wayside):
    def __init__(self, start):
        super().__init__(start)
        order = {"kind": "confirm_line", "trains": []}
        self.confirmed = super().order({"time_ms": 0, "order": order})["records"]

    def step(self, request):
        answer = super().step(request)
        return answer | {"records": self.confirmed | answer["records"]}


class Undeclared(Wayside):
    def step(self, request):
        return super().step(request) | {"grants": []}


class OwnFormat:
    """With the same on the other side, a radio format that the bench cannot read."""

    def step(self, request):
        answer = super().step(request | {"radio": self.scrambled(request["radio"])})
        return answer | {"radio": self.scrambled(answer["radio"])}

    def scrambled(self, packets):
        flipped = str.maketrans("0123456789abcdef", "fedcba9876543210")
        return [p | {"data": p["data"][:22] + p["data"][22:].translate(flipped)} for p in packets]


def best_case(report):
    report.front_min_mm = report.front_max_mm


def best_guess(report):
    report.front_min_mm = report.front_max_mm = (report.front_min_mm + report.front_max_mm) // 2


def standing(report):
    report.speed_mm_s = report.speed_max_mm_s = 0


def further(message):
    message.limit_mm = min(message.limit_mm + 200_000, 1_999_000)


def exact_start(config, _):
    middle_mm = (config["front_min_mm"] + config["front_max_mm"]) // 2
    config.update(front_min_mm=middle_mm, front_max_mm=middle_mm)


def level(config, _):
    config["path"]["gradients_permille"] = {"starts_mm": [0], "values": [0]}


def no_fouling(config, _):
    for points in config["layout"]["network"]["points"]:
        points["fouling_mm"] = points["moving_mm"]


def no_gauntlets(config, _):
    config["layout"]["network"]["gauntlets"] = []


def no_diamonds(config, _):
    for node in config["layout"]["network"]["nodes"]:
        node["fouling_mm"] = 1


def one_limit(message):
    if message.path:
        message.path = replace(message.path, limits=message.path.limits[:1])


def at_rest(config, _):
    config["flying_start"] = None


class AdmitsAtOnce(Wayside):
    def order(self, request):
        answer = super().order(request)
        return answer | {"refusal": None} if request["order"]["kind"] == "admit" else answer


class KnowsOnlyLines(Wayside):
    protocol = 1


class CrashesOnGraphs(Wayside):
    def __init__(self, start):
        self.line = start["config"]["layout"]["line"]
        super().__init__(start)


def confirmed_without(config, start):
    start["records"] = {k: v for k, v in start["records"].items() if k == "line"}


PastItsGrant = hearing(limit_mm=1_999_000)
ThroughStopOrders = hearing(halt_mm=None)
ThroughTemporaryLimits = hearing(restrictions=())
FinishedAtOnce = showing(finished=True)
NeverFinished = showing(finished=False, calls=0)
CallsShort = calls(at_mm=lambda at_mm: at_mm - 600_000)
CallsBeyond = calls(at_mm=lambda at_mm: at_mm + 100_000)
NoDwell = calls(dwell_ms=lambda _: 0)
LeavesEarly = calls(due_ms=lambda _: None)
NoPosition = showing(front_min_mm=None, front_max_mm=None)
Crawls = limited(6)
Cautious = limited(80 / 3)
Parks = configured(Onboard, driver="parked")
BestCase = reporting(best_case)
BestGuess = reporting(best_guess)
ReportsStanding = reporting(standing)
ExactStart = told(Onboard, exact_start)
NoOwnMaximum = stock(max_kmh=200)
QuickBrake = stock(brake_delay_s=0.3, brake_buildup_s=0.7)
UsualBrakes = stock(service_brake_mps2=0.9, emergency_brake_mps2=1.1)
LevelLine = told(Onboard, level)
NoBalises = told(Onboard, lambda config, _: config["path"].update(balises=[]))
NoTimeout = configured(Onboard, radio_timeout_ms=3_600_000)
LongTimeout = configured(Onboard, radio_timeout_ms=12_000)
StartsAtRest = told(Onboard, at_rest)
NoHolds = configured(Onboard, holds={})
NoMemo = told(Onboard, lambda _, start: start.update(memo=None))

RefusesLimits = refusing("speed_limit")
SwallowsLimits = refusing("speed_limit", refusal=None)
SwallowsStops = refusing("stop_train", "stop_area", refusal=None)
SwallowsLifts = refusing("lift", refusal=None)
AdmitsNobody = refusing("admit")
RemovesNobody = refusing("remove")
SendsMoreThanItDeclares = sending(further)
BarriersUp = lines(seen=[1], driven=[1])
AlwaysClear = lines(seen=[2])
AlwaysWarning = lines(seen=[0])
ShortWarning = each_of_the_layout("crossings", warning_ms=10_000)
NoFouling = told(Wayside, no_fouling)
NoGauntlets = told(Wayside, no_gauntlets)
NoDiamonds = told(Wayside, no_diamonds)
TellsOneLimit = sending(one_limit)
NoMargin = configured(Wayside, margin_mm=0)
WideMargin = configured(Wayside, margin_mm=200_000)
NoSlots = configured(Wayside, slots=1000)
ForgetsOrders = forgetting("order/")
ForgetsTrains = told(Wayside, confirmed_without)
CircuitsClear = lines(seen=range(16))

OwnOnboard = type("OwnOnboard", (OwnFormat, Onboard), {})
OwnWayside = type("OwnWayside", (OwnFormat, Wayside), {})
OwnUndeclared = type("OwnUndeclared", (OwnFormat, Undeclared), {})
OwnPastItsGrant = type("OwnPastItsGrant", (OwnFormat, PastItsGrant), {})


def dribble(message):
    """Near the start, 0.3 m a second. A train at 1,300 m gets nothing."""
    is_near = message.limit_mm < 1_290_000
    message.limit_mm = min(
        message.limit_mm, 230_000 + 3 * message.issued_ms // 10 if is_near else 1_304_000
    )


Dribbles = sending(dribble)


class AlwaysWhole(Onboard):
    """As one of protocol 1, it knows nothing of the board's integrity line."""

    protocol = 1

    def __init__(self, start):
        super().__init__(start)
        self.from_board, self.to_program = Codec(), Codec()

    def step(self, request):
        heard = self.from_board.decode(bytes.fromhex(request["board"]))
        told = (replace(each, parted=False) if isinstance(each, Status) else each for each in heard)
        return super().step({**request, "board": b"".join(map(self.to_program.encode, told)).hex()})
