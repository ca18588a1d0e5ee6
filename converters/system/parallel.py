"""Threads for work that numpy, Arrow, hashlib and DuckDB do outside the interpreter lock."""

import os
import re
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

import duckdb
import pyarrow as pa

T = TypeVar("T")
R = TypeVar("R")

# Each worker holds a batch in memory, and one thread does all the writing, so more would not help.
_MOST_WORKERS = 4
_MEMORY_SHARE = 0.8  # DuckDB's own


def memory_setting() -> dict[str, Any]:
    """To SLURM, a memory of 0 is all that the node has. DuckDB would take it for none."""
    given = (os.environ.get(name, "") for name in ("SLURM_MEM_PER_NODE", "SLURM_MEM_PER_CPU"))
    if not hasattr(os, "sysconf") or not any(re.fullmatch(r"0+[KMGT]?B?", size.strip().upper()) for size in given):
        return {}
    return {"memory_limit": f"{int(_MEMORY_SHARE * os.sysconf('SC_PAGE_SIZE') * os.sysconf('SC_PHYS_PAGES'))}B"}


@cache
def cores() -> int:
    """Those that this process may use: on a cluster or in a container, far fewer than the machine has."""
    pinned = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with duckdb.connect(config=memory_setting()) as db:  # which knows the limits of cgroups, and SLURM's for a node
        [(granted,)] = db.execute("select current_setting('threads')").fetchall()
    for_the_task = os.environ.get("SLURM_CPUS_PER_TASK", "")
    return min(pinned, int(granted), (int(for_the_task) if for_the_task.isdecimal() else 0) or pinned)


def limit_arrow_threads() -> None:
    """Arrow starts a thread for each core of the machine, whatever the process was given."""
    if pa.cpu_count() > cores():
        pa.set_cpu_count(cores())


def worker_count() -> int:
    return min(_MOST_WORKERS, cores())


def ordered_map(
    work: Callable[[T], R], items: Iterable[T], workers: int | None = None, ahead: int = 0
) -> Generator[R, None, None]:
    """Like map, in threads, with only a few results waiting at a time so that memory stays flat."""
    workers = workers or worker_count()
    pool = ThreadPoolExecutor(workers)
    waiting: deque[Future[R]] = deque()
    try:
        for item in items:
            waiting.append(pool.submit(work, item))
            if len(waiting) > workers + ahead:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
