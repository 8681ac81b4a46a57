"""Running a study's tasks on a Dask cluster."""

import gc
import pickle
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

import cloudpickle
from threadpoolctl import threadpool_limits

from conn_book.runner.fingerprint import installation_digest
from conn_lib.errors import InputError

CONNECT_SECONDS = 5
WORKER_SECONDS = 60


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A client of the scheduler at `address`, once it has a worker."""
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            f"scheduler is {address!r}, but Dask is not installed. In the "
            'book\'s folder, run: python -m pip install ".[dask]"'
        ) from error
    # A client that failed to connect closes when it is collected. Were that
    # to happen while the next one starts, the two would block on one lock.
    gc.collect()
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"scheduler is {address!r}, but no Dask scheduler answers there "
            f"({error}). Start one with `dask scheduler`, and give the "
            "address that it prints, such as tcp://127.0.0.1:8786."
        ) from error
    try:
        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError as error:
            raise InputError(
                f"The scheduler {address!r} has had no worker for "
                f"{WORKER_SECONDS} s. Start one with `dask worker ADDRESS`, "
                "or wait until the queued ones run."
            ) from error
        yield client
    finally:
        client.close()


def on_cluster(
    address: str,
    function: Callable[..., Any],
    settings: Sequence[Any],
    positions: Sequence[tuple[int, int]],
) -> Generator[Any, None, None]:
    """Yield ``function(settings[place], place, repeat)`` as each finishes."""
    with connect(address) as client:
        from distributed import as_completed

        def sent(value: object) -> Any:
            # Sent once, as a task: scattered data would die with a worker.
            return client.submit(bytes, cloudpickle.dumps(value), pure=False)

        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            shared = installation_digest(), sent(function)
            places = {place for place, _ in positions}
            inputs = {place: sent(settings[place]) for place in places}
        calls = [
            client.submit(
                _run, *shared, inputs[place], place, repeat, pure=False
            )
            for place, repeat in positions
        ]
        try:
            for call in as_completed(calls, loop=client.loop):
                yield call.result()
        except CancelledError as error:
            raise ConnectionError(
                f"The scheduler {address!r} went away before the study was "
                "done. Start it again, and repeat the command to resume."
            ) from error


def _run(
    library: str, function: bytes, setting: bytes, place: int, repeat: int
) -> Any:
    if library != installation_digest():
        raise InputError(
            "A Dask worker has another version of conn_lib than this machine, "
            "and could give other results. Install the same one everywhere, "
            "and restart the workers."
        )
    with threadpool_limits(1):
        return pickle.loads(function)(pickle.loads(setting), place, repeat)
