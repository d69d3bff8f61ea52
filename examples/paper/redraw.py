"""Redraw every results figure of the paper through the HTTP API."""

import argparse
import importlib
import os
import socket
import subprocess
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from paper import Service

from mimocorr import Client

FIGURES = [
    "correlation_against_spacing",
    "pinhole_effect",
    "deterministic_equivalent",
    "azimuth_spread",
    "zenith_spread",
    "flat_against_3d",
    "tilt_sweep",
]


@contextmanager
def own_service() -> Iterator[str]:
    """A service on a free port of this machine, for as long as it is needed."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "service", "serve", "--port", str(port)]
    with subprocess.Popen(
        command, env={**os.environ, "MIMOCORR_LOG_LEVEL": "warning", "MIMOCORR_API_KEYS": ""}
    ) as server:
        try:
            while server.poll() is None:
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--url", default=os.environ.get("MIMOCORR_URL"), help="a running service; by default one is started"
    )
    parser.add_argument("--out", type=Path, default=Path(__file__).parents[2] / "docs" / "images", help="a folder")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    warnings.filterwarnings("ignore", "equivalent_biased")  # the figures show the simulation beside the formula
    with nullcontext(options.url) if options.url else own_service() as url:
        service = Service(Client(url))
        for number, name in enumerate(FIGURES, start=1):
            print(f"[{number}/{len(FIGURES)}] {name} ... ", end="", flush=True)
            figure = importlib.import_module(name).draw(service)
            for axes in figure.axes:
                axes.legend(fontsize="small")
            figure.savefig(path := options.out / f"{name}.png", dpi=90)
            print(path)


if __name__ == "__main__":
    main()
