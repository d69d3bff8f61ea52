"""The `mimocorr` command."""

import json
import os
import tempfile
from contextlib import nullcontext
from typing import Annotated

import typer
import uvicorn
from pydantic import ValidationError

from service import __version__
from service.http.protocol import Protocol
from service.settings import Settings

app = typer.Typer(
    help=f"mimocorr {__version__}: spatial correlation in 3D MIMO channels, over HTTP.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)


def _settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        for each in error.errors():
            typer.echo(f"MIMOCORR_{str(each['loc'][0]).upper()}: {each['msg'].removeprefix('Value error, ')}", err=True)
        raise typer.Exit(2) from None


def _warn_of_unknown_settings() -> None:
    known = {f"MIMOCORR_{name.upper()}" for name in Settings.model_fields}
    for name in sorted(os.environ):
        if name.upper().startswith("MIMOCORR_") and name.upper() not in known | {"MIMOCORR_URL", "MIMOCORR_KEY"}:
            typer.echo(f"{name!r} is not a setting and has no effect; check its spelling", err=True)


def blas_threads(wanted: int, workers: int) -> int:
    """As many as wanted, as long as all workers together do not exceed the cores."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min(wanted, cores // workers))


@app.command()
def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port to listen on.")] = 8000,
    workers: Annotated[int, typer.Option(min=1, help="Processes; one for each core is a good choice.")] = 1,
) -> None:
    """Run the service. Its other settings are MIMOCORR_* environment variables."""
    settings = _settings()
    _warn_of_unknown_settings()
    # Workers inherit these, and read them as they import NumPy and the metrics client.
    threads = str(blas_threads(settings.blas_threads, workers))
    os.environ.update(MIMOCORR_BLAS_THREADS=threads, OPENBLAS_NUM_THREADS=threads, OMP_NUM_THREADS=threads)
    with tempfile.TemporaryDirectory(prefix="mimocorr-metrics-") if workers > 1 else nullcontext() as folder:
        if folder is not None:
            os.environ["PROMETHEUS_MULTIPROC_DIR"] = folder
        uvicorn.run(
            "service.app:create_worker",
            factory=True,
            host=host,
            port=port,
            workers=workers,
            http=Protocol,
            ws="none",
            access_log=False,
            server_header=False,
            proxy_headers=False,
            log_level=settings.log_level,
            timeout_keep_alive=75,  # longer than a proxy keeps an idle connection, so that the proxy closes it first
            timeout_graceful_shutdown=round(60 + settings.overrun_seconds * (settings.queue_length + 1)),
            timeout_worker_healthcheck=30,
        )


@app.command()
def openapi() -> None:
    """Print the OpenAPI document."""
    from service.openapi import document

    typer.echo(json.dumps(document(), indent=2))
