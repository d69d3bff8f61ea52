"""This module runs the server: one uvicorn process, or a supervisor with its workers."""

import os
import sys
import tempfile
from contextlib import suppress

import uvicorn
from starlette.types import ASGIApp
from uvicorn.config import STARTUP_FAILURE
from uvicorn.importer import import_from_string
from uvicorn.supervisors import Multiprocess

from service.cores import usable_cores
from service.http.logs import logger
from service.http.protocol import HttpProtocol
from service.settings import Settings

_KEEP_ALIVE_SECONDS = 75
"""This is longer than a proxy keeps an idle connection, so that the proxy closes it first."""


class _Supervisor(Multiprocess):
    def keep_subprocess_alive(self) -> None:
        """Check the workers. A health check of one that has just ended fails at once, and not at its timeout."""
        for worker in self.processes:
            worker.child_conn.close()  # the pipe then ends with the worker, which has its own copy
        super().keep_subprocess_alive()

    def terminate_all(self) -> None:
        """Close the listening sockets, and then stop the workers.

        While the supervisor keeps a socket open, the system accepts connections that nobody will answer.
        """
        for listener in self.sockets:
            listener.close()
        super().terminate_all()


def start_worker() -> ASGIApp:
    """Return a worker's application, or exit with STARTUP_FAILURE if it cannot be built.

    uvicorn gives up on a worker with that exit status. After any other, it would restart the worker for ever.
    """
    try:
        app: ASGIApp = import_from_string("service.app:create_worker")()
    except Exception:
        logger.exception("the worker cannot start")
        sys.exit(STARTUP_FAILURE)
    return app


def _cores_per_worker(workers: int) -> int:
    return max(1, usable_cores() // workers)


def blas_threads(wanted: int, workers: int) -> int:
    """Return the `wanted` number of BLAS threads per worker, reduced so that all `workers` fit on the cores."""
    return min(wanted, _cores_per_worker(workers))


def run(settings: Settings, host: str, port: int, workers: int) -> bool:
    """Serve until a signal arrives. Return False if the server could not start."""
    # Workers inherit these, and read them as they import NumPy and the metrics client.
    threads = str(blas_threads(settings.blas_threads, workers))
    os.environ.update(MIMOCORR_BLAS_THREADS=threads, OPENBLAS_NUM_THREADS=threads, OMP_NUM_THREADS=threads)
    if "threads" not in settings.model_fields_set:
        os.environ["MIMOCORR_THREADS"] = str(_cores_per_worker(workers))
    config = uvicorn.Config(
        "service.server:start_worker",
        factory=True,
        host=host,
        port=port,
        workers=workers,
        http=HttpProtocol,
        ws="none",
        access_log=False,
        server_header=False,
        proxy_headers=False,
        log_config=None,
        log_level=settings.log_level,
        timeout_keep_alive=_KEEP_ALIVE_SECONDS,
        timeout_graceful_shutdown=settings.shutdown_seconds,
        timeout_worker_healthcheck=30,
    )
    if workers == 1:
        server = uvicorn.Server(config)
        with suppress(KeyboardInterrupt):
            server.run()
        return server.started
    with tempfile.TemporaryDirectory(prefix="mimocorr-metrics-", ignore_cleanup_errors=True) as folder:
        os.environ["PROMETHEUS_MULTIPROC_DIR"] = folder
        supervisor = _Supervisor(config, sockets=[config.bind_socket()])
        supervisor.run()
    return all(worker.exitcode != STARTUP_FAILURE for worker in supervisor.processes)
