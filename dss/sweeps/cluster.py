"""A crew of Dask workers."""

import sys
from concurrent.futures import Future
from typing import Any

from ...models.errors import InputError
from ..store.versions import versions
from .crews import WorkerLostError
from .worker import Reply, Task, work

CONNECT_S = 15
WORKERS_S = 120


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask. Install Headpond with its extra: headpond[cluster]."
            ) from None
        self._address = address
        self._futures: set[Any] = set()
        try:
            self._client = distributed.Client(address, timeout=CONNECT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"No Dask scheduler answers at {address} ({error}). Give the address that `dask scheduler` "
                "printed, such as tcp://HOST:8786."
            ) from None
        try:
            self._check_workers()
        except BaseException:
            self.close()
            raise

    def _check_workers(self) -> None:
        if not self._client.nthreads():
            print(f"Waiting for a worker to join {self._address}.", file=sys.stderr)
            try:
                self._client.wait_for_workers(1, timeout=WORKERS_S)
            except TimeoutError:
                raise InputError(
                    f"The scheduler has no workers. Start some with `dask worker {self._address}`."
                ) from None
        found = self._client.run(versions, on_error="return")
        for worker, theirs in found.items():
            if not isinstance(theirs, dict) or theirs["source"] != versions()["source"]:
                has = (
                    f"another Headpond ({theirs['headpond']})" if isinstance(theirs, dict) else "no Headpond"
                )
                raise InputError(
                    f"The Dask worker {worker} has {has}. Install the same one as here "
                    f"({versions()['headpond']}), and start the worker again."
                )
        self._workers = len(found)

    @property
    def size(self) -> int:
        """Two a worker, so that none waits on the network."""
        return 2 * self._workers

    def submit(self, task: Task) -> Future[Reply]:
        from distributed import KilledWorker

        answer: Future[Reply] = Future()

        def relay(future: Any) -> None:
            self._futures.discard(future)
            try:
                answer.set_result(future.result())
            except KilledWorker:
                answer.set_exception(WorkerLostError("on Dask"))
            except BaseException as error:
                answer.set_exception(self._lost(error))

        try:
            self._workers = max(len(self._client.nthreads()), 1)
            future = self._client.submit(work, task, pure=False)
        except Exception as error:
            raise self._lost(error) from None
        self._futures.add(future)
        future.add_done_callback(relay)
        return answer

    def _lost(self, error: BaseException) -> InputError:
        return InputError(
            f"The Dask cluster at {self._address} failed ({type(error).__name__}: {error}). Finished scenarios "
            "are saved: run the command again to go on."
        )

    def close(self) -> None:
        self._client.close()
