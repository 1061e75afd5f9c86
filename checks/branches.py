"""Judges `coverage json` by branches alone. Coverage's own total counts the lines in as well."""

import json
import sys

_LEAST_PERCENT = 95

files = json.load(sys.stdin)["files"]
short = False
for package in ("onboard", "wayside"):
    own = [file["summary"] for name, file in files.items() if name.startswith(f"{package}/")]
    taken, total = (sum(each[key] for each in own) for key in ("covered_branches", "num_branches"))
    print(f"{package}: {taken} of {total} branches, {100 * taken / total:.1f} %")
    short |= 100 * taken < _LEAST_PERCENT * total
sys.exit(short)
