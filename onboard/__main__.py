"""`python -m onboard` is `railrig-onboard`."""

from onboard._main import main

main(prog_name="railrig-onboard")
