"""Runs batches on a Dask cluster. A batch that is lost with its worker is simply grown again."""

from __future__ import annotations

import logging
import pickle
from collections import deque
from collections.abc import Iterator
from concurrent.futures import CancelledError
from functools import lru_cache
from typing import Any, Protocol, TypeVar

from lsys.errors import LsysError

_CONNECT_SECONDS, _WORKER_SECONDS = 10, 120
_BATCHES_AHEAD = 256

Part = TypeVar("Part", contravariant=True)
Result = TypeVar("Result", covariant=True)


class Work(Protocol[Part, Result]):
    """A batch is the number of its first run, and what else tells it from the others."""

    def run(self, first: int, part: Part, /) -> Result: ...


def run_on(
    address: str, job: Work[Part, Result], batches: Iterator[tuple[int, Part]]
) -> Iterator[Result]:
    """The results, in the order of the batches."""
    try:
        import cloudpickle
        from distributed import Client, KilledWorker
    except ImportError:
        hint = 'run `pip install "dask[distributed]"`'
        raise LsysError("--scheduler needs Dask, which is not installed", hint=hint) from None
    packed = cloudpickle.dumps(job)
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        hint = "give the address that `dask scheduler` prints, such as tcp://host:8786"
        raise LsysError(f"cannot reach a Dask scheduler at {address}: {error}", hint=hint) from None
    with client:
        try:
            if not client.nthreads():
                logging.getLogger("lsys").info("Waiting for a worker to join %s.", address)
            pending: deque[Any] = deque()
            for batch in batches:
                pending.append(client.submit(_run, packed, *batch))
                if len(pending) > _BATCHES_AHEAD:
                    yield _result(client, pending.popleft())
            while pending:
                yield _result(client, pending.popleft())
        except (KilledWorker, CancelledError, OSError, ImportError) as error:
            hint = "each worker needs this version of lsys, and the memory for one plant"
            raise LsysError(f"the cluster at {address} failed: {error}", hint=hint) from None


def _result(client: Any, future: Any) -> Any:
    while True:
        try:
            return future.result(timeout=_WORKER_SECONDS)
        except TimeoutError:
            if not client.nthreads():
                raise OSError(f"it has had no worker for {_WORKER_SECONDS} s") from None


@lru_cache(maxsize=4)
def _unpacked(packed: bytes) -> Any:
    return pickle.loads(packed)


def _run(packed: bytes, first: int, part: object) -> Any:
    return _unpacked(packed).run(first, part)
