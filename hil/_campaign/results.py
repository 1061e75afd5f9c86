"""A campaign's folder: each result as it comes, each failure as a scenario, and the summary."""

import fcntl
import json
import os
from collections import Counter
from hashlib import sha256
from pathlib import Path
from typing import Any

import tomli_w

from hil._campaign.scenarios import numbered_scenario
from hil._campaign.trial import Campaign
from hil._campaign.workers import Result
from railway import InputError

FORMAT = 1
RESULTS, SUMMARY, FAILURES = "results.jsonl", "summary.json", "failures"

_PACKAGES = ("railway", "hal", "onboard", "wayside", "firmware_sim", "hil")


class Results:
    """Opens a new or empty folder, or one that holds the same campaign, which then goes on."""

    def __init__(self, folder: Path, campaign: Campaign) -> None:
        self._folder = folder
        self._campaign = campaign
        file = folder / RESULTS
        try:
            folder.mkdir(parents=True, exist_ok=True)
            if not file.exists() and (other := next(folder.iterdir(), None)):
                cause = f"holds {other.name!r}, which is not from a campaign; choose another folder"
                raise InputError(folder, "", cause)
            self._stream = file.open("ab+")
        except OSError as error:
            raise InputError(folder, "", f"cannot be used: {error.strerror}") from None
        try:
            self.results = self._read(file)
        except BaseException:
            self._stream.close()
            raise

    def add(self, result: Result) -> None:
        """Keep a result. A failure's scenario is written first, so that none is ever without."""
        number = result["run"]
        if result["violations"]:
            drawn = numbered_scenario(self._campaign.seed, number)
            self._keep(_failure_name(number), result.get("shrunk", drawn))
            if result.pop("shrunk", None):
                self._keep(f"{FAILURES}/as-drawn/run-{number}.toml", drawn)
        self._append(result)
        self.results[number] = result

    def summarise(self, runs: int) -> dict[str, Any]:
        """Write and return the summary of the first so many runs, whatever order they came in."""
        results = [self.results[number] for number in range(1, runs + 1)]
        failed = [
            {"run": each["run"], "scenario": _failure_name(each["run"]), **each["violations"][0]}
            for each in results
            if each["violations"]
        ]
        closest: dict[str, dict[str, float]] = {}
        for each in results:
            for name, margin in each.get("margins", {}).items():
                if name not in closest or margin < closest[name]["margin"]:
                    closest[name] = {"margin": margin, "run": each["run"]}

        def reached(key: str) -> dict[str, int]:
            return dict(
                sorted(Counter(name for each in results for name in each.get(key, ())).items())
            )

        summary = {
            "format": FORMAT,
            "seed": self._campaign.seed,
            "controllers": self._names(),
            "runs": runs,
            "failures": len(failed),
            "train_hours": round(sum(each.get("train_s", 0) for each in results) / 3600, 3),
            "moving_hours": round(sum(each.get("moving_s", 0) for each in results) / 3600, 3),
            "train_hours_with": {
                name: round(
                    sum(e["train_s"] for e in results if name in e.get("features", ())) / 3600, 3
                )
                for name in reached("features")
            },
            "digest": sha256(json.dumps(results).encode()).hexdigest(),
            "failed": failed,
            "faults": reached("faults"),
            "modes": reached("modes"),
            "closest": closest,
        }
        (self._folder / SUMMARY).write_text(json.dumps(summary, indent=2) + "\n", encoding="utf-8")
        return summary

    def close(self) -> None:
        """Let go of the folder."""
        self._stream.close()

    def _keep(self, name: str, document: dict[str, Any]) -> None:
        file = self._folder / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(tomli_w.dumps(document), encoding="utf-8")

    def _names(self) -> dict[str, str]:
        externals = self._campaign.externals()._asdict()
        return {role: external.name for role, external in externals.items() if external}

    def _append(self, entry: dict[str, Any]) -> None:
        self._stream.write(json.dumps(entry).encode() + b"\n")
        self._stream.flush()

    def _read(self, file: Path) -> dict[int, Result]:
        try:
            fcntl.flock(self._stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(self._folder, "", "another campaign is running in it") from None
        header = {"format": FORMAT, "seed": self._campaign.seed, "code": _code_digest()}
        header["controllers"] = [self._names(), _externals_digest(self._campaign)]
        self._stream.seek(0)
        data = self._stream.read()
        if not data:
            self._append(header)
            return {}
        *lines, unfinished = data.split(b"\n")
        try:
            found, *results = (json.loads(line) for line in lines)
            by_number = {result["run"]: result for result in results}
            differs = next((key for key in header if found[key] != header[key]), None)
        except (ValueError, KeyError, TypeError):
            raise InputError(file, "", "is damaged, or is not a campaign's") from None
        if differs:
            causes = {"seed": f"with seed {found['seed']}", "controllers": "of other controllers"}
            what = causes.get(differs, "of another railrig")
            raise InputError(self._folder, "", f"holds a campaign {what}; choose another folder")
        self._stream.truncate(len(data) - len(unfinished))
        return by_number


def _failure_name(number: int) -> str:
    return f"{FAILURES}/run-{number}.toml"


def _code_digest() -> str:
    """Results from before a change to a controller must not be mixed with those from after."""
    root = Path(__file__).parents[2]
    sources = (file for name in _PACKAGES for file in (root / name).rglob("*"))
    chosen = sorted(file for file in sources if file.suffix in (".py", ".c", ".h"))
    return sha256(b"".join(file.read_bytes() for file in chosen)).hexdigest()[:16]


def _externals_digest(campaign: Campaign) -> str:
    """Likewise for a user's controllers, as far as their commands name their files."""
    words = (word for external in campaign.externals() if external for word in external.command)
    names = (word.rpartition(":")[0] if ".py:" in word else word for word in words)
    files = (campaign.folder / name for name in names)
    readable = (file for file in files if os.access(file, os.R_OK) and file.is_file())
    return sha256(b"".join(file.read_bytes() for file in readable)).hexdigest()[:16]
