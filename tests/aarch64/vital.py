"""Feeds recorded bytes through the vital C, and prints all that it gives.

It needs nothing but the standard library and cffi, so that an emulated Python can run it.
"""

import platform
import sys
from pathlib import Path

from firmware_sim._native import lib
from firmware_sim.firmware._host_port import HostBoard
from hal._serial.board_link import BoardLink
from onboard._odometry.odometry import Odometry
from onboard._protection.curve import Rates
from onboard._protection.supervisor import Supervisor
from railway._line import Line
from railway._steps import Steps
from railway._stock import generic_stock

LIMITS = [(0, 90), (1500, 40), (1800, 90)]
GRADIENTS = [(0, 10), (900, -30)]

if __name__ == "__main__":
    limits, gradients = (
        Steps.of((1000 * m, value) for m, value in rows) for rows in (LIMITS, GRADIENTS)
    )
    stock, path = generic_stock(), Line(3_000_000, limits, gradients).lay(500_000)
    link, board = BoardLink(), HostBoard()
    odometry = Odometry(stock, path, (198_000, 202_000), 8)
    estimate = odometry.estimate
    supervisor = Supervisor(stock, path, 100, estimate, Rates())
    print(platform.machine())
    for line in Path(sys.argv[1]).read_text().splitlines():
        if link.receive(bytes.fromhex(line)) and odometry.update(link.status):
            command = link.command(*supervisor.command(255, 2_900_000, None))
            board.pins.now_us = link.status.time_us
            board.write(command)
            lib.host_board_advance(board.pins, 10_000)
            fields = [getattr(estimate, name) for name in dir(estimate)]
            print(*fields, supervisor.pattern.speed_mm_s, command.hex(), board.read().hex())
