"""`python -m checks.fuzz [libFuzzer's options]`. A failing input is left as `crash-*`."""

import sys

import atheris

with atheris.instrument_imports(include=["hal", "onboard", "wayside", "railway", "checks"]):
    from checks.fuzz.targets import fuzz

atheris.Setup([sys.argv[0], "-seed=1", "-runs=20000", "-max_len=600", *sys.argv[1:]], fuzz)
atheris.Fuzz()
