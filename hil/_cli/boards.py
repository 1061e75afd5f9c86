"""`railrig flash`, `doctor` and `emulate`."""

from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from hal._process import Exit, printable
from hil._cli.options import PATH

_COLOURS = {"ok": "green", "note": "yellow", "FAIL": "red"}


@click.command()
@click.argument("role", type=click.Choice(["onboard", "wayside", "stimulus"]))
@click.option(
    "--port", metavar="PORT", help="The board's port. Without it, the image is only built."
)
@click.option(
    "--board", type=click.Choice(["uno", "nano", "nano-old"]), default="uno", show_default=True
)
def flash(role: str, port: str | None, board: str) -> None:
    """Build a role's firmware, and write it to an Arduino."""
    from firmware_sim._firmware import build_image, write_image
    from hal.serial import Role

    image = build_image(Role[role.upper()])
    click.echo(printable(str(image.hex)))
    click.echo(image.sizes)
    if port:
        write_image(image, port, board)
        click.echo(printable(f"{port}: written and verified"))


@click.command()
@click.argument("rig_file", type=PATH, required=False)
@click.option("--port", "ports", metavar="PORT", multiple=True, help="Also check the board here.")
def doctor(rig_file: Path | None, ports: tuple[str, ...]) -> None:
    """Check this machine, and the boards and wiring of RIG_FILE."""
    from hil._bench_setup import examine

    failed = False
    for level, subject, text in examine(rig_file, ports):
        click.echo(click.style(f"{level:4}", _COLOURS[level]) + printable(f"  {subject}: {text}"))
        failed = failed or level == "FAIL"
    raise SystemExit(Exit.RIG_FAILED if failed else Exit.HELD)


@click.command()
def emulate() -> None:
    """Serve an emulated I/O board and stimulus board, until Ctrl-C."""
    from firmware_sim._emulator import serve

    with TemporaryDirectory(prefix="railrig-") as folder, suppress(KeyboardInterrupt):
        serve(
            Path(folder), lambda io, stimulus: click.echo(f'io = "{io}"\nstimulus = "{stimulus}"')
        )
