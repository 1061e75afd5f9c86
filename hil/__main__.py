"""`python -m hil` is the `railrig` command."""

from hil._cli import main

main(prog_name="railrig")
