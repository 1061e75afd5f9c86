"""Spreads a campaign's runs over processes: this machine's cores, or a Dask cluster's workers."""

import multiprocessing
import os
import signal
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from itertools import islice
from typing import Any

from hal._ports import RigError
from hal._process import end_with_parent
from hil._campaign.trial import Campaign, run_trial
from railway import InputError

Result = dict[str, Any]

_MOST_LOSSES_IN_A_ROW = 5
_CONNECT_S = 10
_QUEUED_ON_A_CLUSTER = 1000


def on_this_machine(
    campaign: Campaign, numbers: Sequence[int], jobs: int | None
) -> Generator[Result, None, None]:
    """Results as they come. The runs of a worker that is lost are made again."""
    jobs = jobs or len(os.sched_getaffinity(0))
    left, losses = dict.fromkeys(numbers), 0
    while left:
        try:
            for result in _pooled(campaign, list(left), jobs):
                del left[result["run"]]
                losses = 0
                yield result
        except BrokenProcessPool:
            losses += 1
            if losses == _MOST_LOSSES_IN_A_ROW:
                raise RigError(f"workers keep dying, at about run {next(iter(left))}") from None


def on_cluster(
    campaign: Campaign, numbers: Sequence[int], address: str
) -> Generator[Result, None, None]:
    """The same on a Dask cluster, whose scheduler makes good a lost worker."""
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError:
        raise RigError(
            "--scheduler needs Dask: pip install '.[dask]' in railrig's folder"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_S)
    except ValueError as error:
        raise InputError("", "--scheduler", str(error)) from None
    waiting = iter(numbers)
    with client:
        first = islice(waiting, _QUEUED_ON_A_CLUSTER)
        finishing = as_completed([client.submit(run_trial, campaign, number) for number in first])
        for future in finishing:
            try:
                yield future.result()
            except (KilledWorker, CancelledError, ImportError, InputError) as error:
                raise RigError(f"the cluster cannot make a run: {error!r}") from None
            for number in islice(waiting, 1):
                finishing.add(client.submit(run_trial, campaign, number))


def _pooled(campaign: Campaign, numbers: Sequence[int], jobs: int) -> Iterator[Result]:
    waiting = iter(numbers)
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _become_worker)
    running: set[Future[Result]] = set()
    try:
        while True:
            more = islice(waiting, 2 * jobs - len(running))
            running |= {pool.submit(run_trial, campaign, number) for number in more}
            if not running:
                return
            finished, running = wait(running, return_when=FIRST_COMPLETED)
            yield from (future.result() for future in finished)
    finally:
        if running:  # their results are not wanted any more
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
        pool.shutdown(cancel_futures=True)


def _become_worker() -> None:
    """Ctrl-C is for the campaign, and no worker outlives it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with_parent()
