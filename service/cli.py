"""The `mimocorr` command."""

import json
import os
from typing import Annotated

import typer
from pydantic import ValidationError

from service import __version__, server
from service.http import logs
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
            logs.logger.warning("%r is not a setting and has no effect; check its spelling", name)


@app.command()
def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port to listen on.")] = 8000,
    workers: Annotated[int, typer.Option(min=1, help="Processes; one for each core is a good choice.")] = 1,
) -> None:
    """Run the service. Its other settings are MIMOCORR_* environment variables."""
    settings = _settings()
    logs.configure(settings.log_level)
    _warn_of_unknown_settings()
    if not server.run(settings, host, port, workers):
        raise typer.Exit(3)


@app.command()
def openapi() -> None:
    """Print the OpenAPI document."""
    from service.openapi import document

    typer.echo(json.dumps(document(), indent=2))
