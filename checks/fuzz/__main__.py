"""`python -m checks.fuzz [files] [libFuzzer's options]`. A failing input is left as `crash-*`.

It fuzzes the decoders of frames and packets, or with `files` the readers of users' files.
"""

import sys

import atheris

options = sys.argv[1:]
with atheris.instrument_imports(include=["hal", "onboard", "wayside", "railway", "checks"]):
    if options[:1] == ["files"]:
        from checks.fuzz.files import fuzz

        options[:1] = ["-len_control=0", "-max_len=40"]
    else:
        from checks.fuzz.targets import fuzz

atheris.Setup([sys.argv[0], "-seed=1", "-runs=20000", "-max_len=600", *options], fuzz)
atheris.Fuzz()
