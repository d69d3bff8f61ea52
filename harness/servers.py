"""Real processes on loopback: the service and Redis."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import httpx
import redis
from prometheus_client.parser import text_string_to_metric_families

ROOT = Path(__file__).parents[1]


def free_port():
    """Return a port that is free. The probe never listens, so no other test can take it for a server."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def eventually(condition, seconds=60):
    """Wait for a state. The time only keeps a broken run from hanging; it is no bound on speed."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the state was never reached"
        time.sleep(0.02)
    return value


def clean_environment(**more):
    """Return the environment for a child. It may cache bytecode, which saves a quarter of a service's start."""
    dropped = ("MIMOCORR_", "PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(dropped)}
    return {**inherited, "NO_PROXY": "127.0.0.1", **more}


class Process:
    """A server on a port, whose output goes to a file."""

    def __init__(self, command, port, **options):
        self.port, self.command, self.options = port, command, options
        self.folder = tempfile.TemporaryDirectory()
        self.log_path = Path(self.folder.name) / "log"
        self.start()

    def start(self):
        with self.log_path.open("ab") as log:
            options = {"cwd": self.folder.name, **self.options}
            self.process = subprocess.Popen(self.command, stdout=log, stderr=log, start_new_session=True, **options)
        eventually(self._listens)

    def _listens(self):
        assert self.process.poll() is None, self.log_path.read_text()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def kill(self):
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
        self.folder.cleanup()


class Redis(Process):
    """The machine's redis-server or its fork Valkey, or else the one that `make test` has installed."""

    def __init__(self, password="hunter2"):
        port = free_port()
        names = ("redis-server", "valkey-server", ROOT / "build/redis/bin/redis-server")
        program = next(filter(None, map(shutil.which, names)), None)
        assert program, "no redis-server on the PATH: install it, on Debian with `apt install redis-server`"
        options = ["--port", str(port), "--bind", "127.0.0.1", "--save", "", "--requirepass", password]
        super().__init__([program, *options], port)
        self.url = f"redis://:{password}@127.0.0.1:{port}/0"
        self.client = redis.Redis.from_url(self.url)

    def hang(self):
        self.process.send_signal(signal.SIGSTOP)

    def resume(self):
        self.process.send_signal(signal.SIGCONT)


class Service(Process):
    """A running `mimocorr serve`. Keywords are settings, without their prefix."""

    def __init__(self, workers=1, command=None, cwd=ROOT, **settings):
        port = free_port()
        command = command or [sys.executable, "-m", "service", "serve"]
        environment = clean_environment(**{f"MIMOCORR_{name.upper()}": str(value) for name, value in settings.items()})
        self.scratch = tempfile.TemporaryDirectory()  # a killed service cannot clear up after itself
        environment["TMPDIR"] = self.scratch.name
        super().__init__([*command, "--port", str(port), "--workers", str(workers)], port, env=environment, cwd=cwd)
        self.url = f"http://127.0.0.1:{port}"
        self.http = httpx.Client(base_url=self.url, timeout=120, trust_env=False)
        eventually(self._answers)

    def _answers(self):
        """Return whether the service itself is on the port. An open port alone may be another test's, for a moment."""
        assert self.process.poll() is None, self.log_path.read_text()
        try:
            return self.http.get("/healthz").raise_for_status().is_success
        except httpx.ConnectError:
            return False

    def __exit__(self, *_):
        super().__exit__()
        self.http.close()
        self.scratch.cleanup()

    def post(self, route, body):
        return self.http.post(f"/v1/{route}", content=json.dumps(body))

    def answer(self, route, body):
        reply = self.post(route, body)
        assert reply.status_code == 200, reply.text
        return reply.json()

    def open(self, route, body):
        """Send a request on a socket of its own, and leave the answer unread."""
        data = json.dumps(body).encode()
        connection = socket.create_connection(("127.0.0.1", self.port))
        connection.sendall(
            b"POST /v1/%s HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n%s" % (route.encode(), len(data), data)
        )
        return connection

    def metric(self, name, **labels):
        families = text_string_to_metric_families(self.http.get("/metrics").text)
        samples = [sample for family in families for sample in family.samples if sample.name == f"mimocorr_{name}"]
        return sum(sample.value for sample in samples if labels.items() <= sample.labels.items())

    def log(self):
        return [
            json.loads(line) for line in self.log_path.read_text().splitlines(keepends=True) if line.endswith("}\n")
        ]
