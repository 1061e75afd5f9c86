"""Watches the levels at one end of one train's link, and warns while packets still get through."""

from hal._journal.events import Journal
from hal._ports import Reception
from railway._design import LEAST_DBM

#: A burst needs 10 dB over the interference. With less than 10 dB to spare, fading begins to tell.
_LEAST_RATIO_DB = 20.0
_HYSTERESIS_DB = 3.0


class LinkWatch:
    """It notes `radio_warning` once when the link turns poor, and `radio_clear` when it mends."""

    def __init__(self, journal: Journal, train: int, end: str) -> None:
        self._journal = journal
        self._train = train
        self._end = end
        self._poor = False

    def measure(self, reception: Reception) -> None:
        """Take the levels of a packet that was accepted."""
        _, station, _, signal_dbm, interference_dbm = reception
        needed_dbm = interference_dbm + _LEAST_RATIO_DB
        spare_db = signal_dbm - (needed_dbm if needed_dbm > LEAST_DBM else LEAST_DBM)
        if self._poor != (spare_db < (_HYSTERESIS_DB if self._poor else 0)):
            self._poor = not self._poor
            self._journal.note(
                "radio_warning" if self._poor else "radio_clear",
                self._train,
                f"{self._end}, base station {station}: signal {signal_dbm:.0f} dBm, "
                f"interference and noise {interference_dbm:.0f} dBm",
            )
