"""Each way to install gives a working service outside the checkout, and the deployment files pass their linters."""

import json
import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from harness.servers import ROOT, Process, Service, clean_environment, free_port
from service.routes import examples
from tests.support.commands import run

TOOLS = Path(sys.executable).parent


FOLDERS = {"mimocorr": ".", "mimocorr-client": "clients/python"}
README_PROGRAM = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.S)[1]


class Environment:
    """A new virtual environment, into which the two distributions come from a wheel or from git."""

    def __init__(self, folder, source):
        self.folder, self.source, self.bin = folder, source, folder / "venv/bin"
        run(sys.executable, "-m", "venv", "--without-pip", folder / "venv")

    def pip(self, *arguments):
        return run(sys.executable, "-m", "pip", "--python", self.bin / "python", *arguments)

    def install(self, name, *options):
        target = f"git+file://{ROOT}#subdirectory={FOLDERS[name]}"
        if self.source == "wheel":
            if not (wheels := self.folder / name).exists():
                self.pip("wheel", "--no-deps", "--wheel-dir", wheels, ROOT / FOLDERS[name])
            (target,) = wheels.iterdir()
        self.pip("install", "--no-compile", "--constraint", ROOT / "constraints.txt", *options, target)

    def assert_gets_the_readmes_matrix(self, client="Client.local()"):
        program = README_PROGRAM.replace("Client.local()", client) + "print(R.shape, R[0, 0].real)"
        printed = run(self.bin / "python", "-c", program, cwd=self.folder, PATH=os.defpath)
        assert printed.splitlines()[-1].startswith("(20, 20) 0.6110828")


@pytest.fixture(params=["wheel", "git"])
def environment(request, tmp_path):
    return Environment(tmp_path, request.param)


def assert_serves(command, folder, workers=1):
    with Service(workers, command, folder) as service:
        assert service.answer("correlation", examples.CORRELATION)["bs"]["mean_power"] == pytest.approx(0.6110828)
        pages = ("/", "/explorer/main.js", "/explorer/views/antenna.js", "/explorer/plotly.min.js", "/docs")
        assert {service.http.get(path).status_code for path in pages} == {200}


def test_one_install_has_the_service_and_the_client_and_takes_the_small_one_beside_it(environment, tmp_path):
    environment.install("mimocorr")
    environment.assert_gets_the_readmes_matrix()
    assert not re.search("dask|distributed", environment.pip("list"))

    (own := tmp_path / "own").mkdir()
    for name in ("core", "service", "api_schemas"):
        (own / name).mkdir()
        (own / name / "__init__.py").write_text("raise SystemExit('the user has this package')")
    assert_serves(["env", f"PYTHONPATH={own}", environment.bin / "mimocorr", "serve"], own, workers=2)

    environment.install("mimocorr-client")
    environment.assert_gets_the_readmes_matrix()

    environment.pip("uninstall", "--yes", "mimocorr-client")  # which takes the files that the two share
    assert run(environment.bin / "mimocorr", "--version").startswith("mimocorr ")
    environment.install("mimocorr", "--force-reinstall", "--no-deps")
    environment.assert_gets_the_readmes_matrix()


def test_the_client_installs_alone(environment, service):
    environment.install("mimocorr-client")
    assert not re.search("scipy|pydantic|fastapi", environment.pip("list"))
    environment.assert_gets_the_readmes_matrix(f"Client({service.url!r})")


def test_make_run_sets_itself_up_in_a_fresh_clone(tmp_path):
    run("git", "clone", "--quiet", ROOT, tmp_path)
    run("make", ".venv/has-service", cwd=tmp_path, PIP_COMPILE="no")  # most of the time would go into unused modules
    port = free_port()
    with Process(["make", "run", f"ARGS=--port {port}"], port, cwd=tmp_path, env=clean_environment()):
        assert json.loads(run("curl", "-sS", f"http://127.0.0.1:{port}/healthz"))["status"] == "ok"


def test_the_dockerfiles_own_commands_install_start_and_check_the_service(tmp_path):
    text = (ROOT / "Dockerfile").read_text().replace("/opt/mimocorr", str(tmp_path / "opt"))
    (source := tmp_path / "source").mkdir()
    for line in re.findall(r"^COPY (?!--from)(.*) \S+$", text, re.M):
        for name in line.split():
            assert f"!{name}\n" in (ROOT / ".dockerignore").read_text()
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / name)
    run(
        "sh",
        "-c",
        re.search(r"^RUN ((?:.*\\\n)*.*)", text, re.M)[1].replace("python -m", f"{sys.executable} -m"),
        cwd=source,
        PIP_COMPILE="no",
    )
    shutil.rmtree(source)
    assert len(list((tmp_path / "opt").rglob("core/kernels/__pycache__/mimocorr-kernels-*/*/*.nbc"))) == 5
    check, start = map(json.loads, re.findall(r"CMD (\[.*\])", text))
    start = [word.replace("0.0.0.0", "127.0.0.1") for word in start]
    assert_serves(start, tmp_path)
    with Service(command=start, cwd=tmp_path) as service:
        run(
            *(word.replace("8000", str(service.port)) for word in check),
            http_proxy=f"http://127.0.0.1:{free_port()}",
            NO_PROXY="",
            no_proxy="",
        )


@pytest.mark.parametrize(
    "command",
    [
        "hadolint Dockerfile",
        "check-jsonschema --builtin-schema vendor.compose-spec docker-compose.yml",
        "kubernetes-validate --strict deploy/kubernetes/mimocorr.yaml deploy/kubernetes/redis.yaml",
    ],
)
def test_deployment_files_pass_their_linter(command):
    tool, *arguments = command.split()
    assert not re.search("ERROR|WARN", run(TOOLS / tool, *arguments, cwd=ROOT))
