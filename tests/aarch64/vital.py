"""Feeds recorded bytes through the vital C, and prints all that it gives.

It needs no compiled package but cffi, so that an emulated Python can run it.
"""

import platform
import sys
from pathlib import Path

import onboard._config
from firmware_sim._firmware import HostBoard
from firmware_sim._native import lib
from hal._boards import BoardLink
from onboard.odometry._estimator import Estimator
from onboard.protection._supervisor import Supervisor
from railway._stock import generic_stock
from railway._track import Profile, Steps, along_a_line

LIMITS = [(0, 90), (1500, 40), (1800, 90)]
GRADIENTS = [(0, 10), (900, -30)]

if __name__ == "__main__":
    limits, gradients = (
        Steps.of((1000 * m, value) for m, value in rows) for rows in (LIMITS, GRADIENTS)
    )
    stock, path = (
        generic_stock(),
        along_a_line(Profile(3_000_000, limits, gradients), 500_000).path(1),
    )
    link, board = BoardLink(), HostBoard()
    odometry = Estimator(stock, path, (198_000, 202_000), 8)
    estimate = odometry.estimate
    supervisor = Supervisor(stock, path, 100, estimate, onboard._config.Rates())
    print(platform.machine())
    for line in Path(sys.argv[1]).read_text().splitlines():
        if link.receive(bytes.fromhex(line)) and odometry.update(link.status):
            command = link.command(*supervisor.command(255, 2_900_000, None))
            board.pins.now_us = link.status.time_us
            board.write(command)
            lib.host_board_advance(board.pins, 10_000)
            fields = [getattr(estimate, name) for name in dir(estimate)]
            print(*fields, supervisor.pattern.speed_mm_s, command.hex(), board.read().hex())
