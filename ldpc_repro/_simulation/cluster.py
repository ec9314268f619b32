"""Run tasks on a Dask cluster."""

import uuid
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from .._base.arguments import instance
from .._codes.graph import Graph
from .tasks import Outcome, Pool, Task, run

try:
    import distributed
    from distributed.comm.core import CommClosedError
except ImportError:
    raise ValueError(
        "client (--scheduler) needs Dask, the extra `dask`: in the checkout, pip install '.[dask]'"
    ) from None


class _Carrier(distributed.WorkerPlugin):
    """As a plugin, the graph reaches each worker once, also one that joins or restarts later."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.stops = graph, dict[int, Any]()

    def stop(self, generation: int) -> Any:
        """The flag of the newest epsilon seen; tasks of older ones are no longer awaited."""
        self.stops.setdefault(generation, np.zeros(1, bool))
        for old in list(self.stops):
            self.stops[old][0] |= old < generation
        return self.stops[generation]

    def teardown(self, worker: Any) -> None:
        self.stop(2**62)


def _work(name: str, generation: int, task: Task) -> Outcome:
    carrier: Any = distributed.get_worker().plugins[name]
    stop = carrier.stop(generation)
    outcome = run(carrier.graph, task, stop)
    if stop[0]:  # A closing worker must not hand in half a task.
        raise distributed.Reschedule
    return outcome


def connect(address: str) -> Any:
    try:
        return distributed.Client(address, timeout=5, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(
            f"scheduler={address!r} cannot be reached ({error}); start one with `dask scheduler`, "
            "and give the address that it prints"
        ) from None


@contextmanager
def cluster(graph: Graph, client: Any) -> Iterator[Pool]:
    instance("client", client, distributed.Client, "a dask.distributed.Client, or None")
    if client.status != "running":
        raise ValueError(f"client is {client.status}: give one that is connected to a scheduler")
    name, generation = f"ldpc-repro-{uuid.uuid4().hex}", 0

    def abandon(futures: list[Any]) -> None:
        nonlocal generation
        generation += 1
        if client.status == "running":
            client.cancel(futures)

    def width() -> int:
        return int(sum(client.nthreads().values()))

    try:
        client.register_plugin(_Carrier(graph), name=name)
        if not width():
            warnings.warn("the cluster has no workers yet; waiting for some", stacklevel=2)
        yield Pool(
            submit=lambda task: client.submit(_work, name, generation, task, pure=False, retries=3),
            wait=lambda future, seconds: future.result(seconds),
            abandon=abandon,
            width=width,
            task_seconds=0.5,
        )
    except Exception as error:
        lost = CancelledError, distributed.KilledWorker, CommClosedError
        if client.status == "running" and not isinstance(error, lost):
            raise
        raise ConnectionError(
            f"lost the Dask cluster ({type(error).__name__}); with a checkpoint, the same call "
            "goes on from here"
        ) from None
    finally:
        if client.status == "running":
            with suppress(OSError, ValueError):
                client.unregister_worker_plugin(name)
