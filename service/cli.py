"""This is the `mimocorr` command."""

import json
import os
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated
from urllib.parse import quote

import typer
from pydantic import ValidationError

from service import __version__, server
from service.http import logs
from service.settings import Settings

app = typer.Typer(
    help=f"mimocorr {__version__} computes spatial correlation in 3D MIMO channels.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"mimocorr {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


def _settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        for problem in error.errors():
            typer.echo(
                f"MIMOCORR_{str(problem['loc'][0]).upper()}: {problem['msg'].removeprefix('Value error, ')}", err=True
            )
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
    workers: Annotated[int, typer.Option(min=1, help="The number of processes. Try one for each core.")] = 1,
) -> None:
    """Run the service. Its other settings are MIMOCORR_* environment variables.

    The exit status is 3 if the service or one of its workers cannot start.
    """
    settings = _settings()
    logs.configure(settings.log_level)
    _warn_of_unknown_settings()
    if not server.run(settings, host, port, workers):
        raise typer.Exit(3)


def _print_problem(kind: str, subject: str, message: str) -> None:
    """Print one line to standard error. Control characters are escaped, so a caller's text cannot steer the
    terminal."""
    line = f"{kind}: {subject}: {message}"
    typer.echo("".join(char if char.isprintable() else ascii(char)[1:-1] for char in line), err=True)


@app.command()
def call(
    operation: Annotated[str, typer.Argument(help="The path after /v1/, such as correlation or patterns/file.")],
    file: Annotated[typer.FileBinaryRead, typer.Argument(help="The JSON request or the file to read, or - for stdin.")],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", dir_okay=False, help="The .json, .mat, .npy or .npz file to write. The default is stdout."
        ),
    ] = None,
    query: Annotated[
        list[str] | None, typer.Option("--query", "-q", help="An option for a file to read, such as boresight=z.")
    ] = None,
) -> None:
    """Answer one request without a server. The exit status is 1 if the request is refused."""
    from service.admission.jobs import Context
    from service.call import answer, plan_for
    from service.http.problems import Refusal

    settings = _settings()
    operation, _, inline_query = operation.partition("?")
    try:
        plan = plan_for(operation, "" if output is None else output.suffix or ".json")
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None
    if output is not None and not output.parent.is_dir():
        raise typer.BadParameter("its folder does not exist", param_hint="--output")
    whole_query = "&".join(filter(None, [inline_query, *(query or ())]))
    options = quote(os.fsencode(whole_query), safe="=&%")  # a bare + would be read as a space
    context = Context(settings)
    try:
        body = answer(plan, file.read(settings.max_body_bytes + 1), options, settings, context)
        with nullcontext(sys.stdout.buffer) if output is None else output.open("wb") as target:
            target.writelines(body)
    except (Refusal, OSError) as error:
        for field, message in error.errors if isinstance(error, Refusal) else [("--output", str(error))]:
            _print_problem("refused", field, message)
        raise typer.Exit(1) from None
    for warning in context.warnings.shown:
        _print_problem("warning", warning["code"], warning["message"])


@app.command()
def openapi() -> None:
    """Print the OpenAPI document."""
    from service.openapi import document

    typer.echo(json.dumps(document(), indent=2))
