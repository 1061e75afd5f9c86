"""`railrig study radio`."""

import json
from dataclasses import asdict, astuple
from pathlib import Path

import click

from hil._cli.options import PATH
from hil._cli.studies.options import JSON, number
from railway import InputError
from railway._design import ALLOWANCE_DB, LEAST_DBM, Propagation


@click.command()
@click.argument("scenario", type=PATH, required=False)
@number("--power-dbm", 40, -50, 100, "Transmitter power plus both antennas' gains.")
@number("--least-dbm", LEAST_DBM, -120, 0, "The least signal to keep.")
@number("--allowance-db", ALLOWANCE_DB, 0, 50, "For the error of the model.")
@number("--overlap-m", 100, 0, 10_000, "Between neighbours, for the handover.")
@click.option("--bursts", type=click.IntRange(1, 16), default=4, show_default=True)
@click.option("--trials", type=click.IntRange(1, 10**7), default=50_000, show_default=True)
@click.option("--seed", type=int, default=1, show_default=True)
@JSON
def radio(
    scenario: Path | None,
    power_dbm: float,
    least_dbm: float,
    allowance_db: float,
    overlap_m: float,
    bursts: int,
    trials: int,
    seed: int,
    as_json: bool,
) -> None:
    """Site base stations, and compare three receivers.

    It takes the line and the tunnels of SCENARIO, or else 10 km in the open.
    """
    from firmware_sim._radio import compare_receivers
    from hil._cli.terminal import show_table
    from hil._scenario import load_scenario
    from hil._studies import site_stations
    from railway._track import Chainage

    model, length_m, chainage = Propagation(), 10_000.0, Chainage()
    if scenario:
        loaded = load_scenario(scenario, for_planning=True)
        if not loaded.layout.network.is_uniform:
            raise InputError(scenario, "network", "this study sites stations along a [line]")
        line = loaded.layout.network.alignments[0]
        model = loaded.radio.stations[0].views[None][0].model
        length_m, chainage = line.length_mm / 1000, line.chainage
    planned_dbm = least_dbm + allowance_db
    sites = site_stations(model, length_m, chainage, power_dbm - planned_dbm, overlap_m)
    delivery = compare_receivers(planned_dbm, bursts, trials, seed)
    if as_json:
        result = {
            "base_stations": [asdict(site) for site in sites],
            "delivery": {case: asdict(shares) for case, shares in delivery.items()},
        }
        click.echo(json.dumps(result))
        return
    rows = [(str(n), *(f"{m:.0f}" for m in astuple(site))) for n, site in enumerate(sites, start=1)]
    show_table(("Base station", "Site (m)", "Covers from (m)", "To (m)"), rows)
    click.echo(f"\nMessages delivered at {planned_dbm:g} dBm, the edge of coverage:")
    rows = [(case, *(f"{share:.2%}" for share in astuple(each))) for case, each in delivery.items()]
    show_table(("Interference", "One burst", "Closed form", "Selection", "Combining"), rows)
