"""The verdicts so far, on disk, so that a run can be resumed."""

import json
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from checks.mutants.child import Fate, Verdict
from checks.mutants.generate import Mutant


class _Entry(NamedTuple):
    judge: str
    mutant: Mutant
    verdict: Verdict
    #: Of the sources that it was reached on.
    digest: str


class Ledger:
    """A verdict holds for the sources that it was reached on. With `keep_kills`, a kill for any."""

    def __init__(self, file: Path, digest: str, *, keep_kills: bool) -> None:
        self._file, self._digest, self._keep_kills = file, digest, keep_kills
        self._entries: dict[tuple[str, Mutant], _Entry] = {}
        lines = file.read_text(encoding="utf-8").split("\n") if file.exists() else [""]
        if lines.pop():  # an interruption has cut the last one short
            file.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        for judge, mutant, (fate, *rest), digest in map(json.loads, lines):
            self._keep(_Entry(judge, Mutant(*mutant), Verdict(Fate(fate), *rest), digest))

    def verdict(self, judge: str, mutant: Mutant) -> Verdict | None:
        """None if that judge has yet to try it."""
        if (entry := self._entries.get((judge, mutant))) is None:
            return None
        is_kept = self._keep_kills and entry.verdict.fate is not Fate.SURVIVED
        return entry.verdict if is_kept or entry.digest == self._digest else None

    def add(self, judge: str, mutant: Mutant, verdict: Verdict) -> None:
        """It is on disk at once."""
        self._keep(_Entry(judge, mutant, verdict, self._digest))
        name = mutant.file, mutant.function, mutant.was, mutant.now
        with self._file.open("a", encoding="utf-8") as lines:
            print(json.dumps([judge, name, verdict, self._digest]), file=lines)

    def killers_near(self, judge: str, mutant: Mutant) -> list[str]:
        """What has killed this mutant, then others in its function, then others in its file."""
        scores: Counter[str] = Counter()
        for entry in self._entries.values():
            other = entry.mutant
            if entry.judge == judge and entry.verdict.by and other.file == mutant.file:
                is_near = other.function == mutant.function
                scores[entry.verdict.by] += 100 if other == mutant else 10 if is_near else 1
        return [killer for killer, _ in scores.most_common()]

    def _keep(self, entry: _Entry) -> None:
        self._entries[entry.judge, entry.mutant] = entry
