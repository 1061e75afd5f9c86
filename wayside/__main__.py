"""`python -m wayside` is `railrig-wayside`."""

from wayside._main import main

main(prog_name="railrig-wayside")
