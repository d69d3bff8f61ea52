"""Each way to install gives a working service outside the checkout, and the deployment files pass their linters."""

import json
import re
import shutil
import sys
from pathlib import Path

import pytest

from harness.servers import ROOT, Process, Service, clean_environment, free_port
from service.routes import examples
from tests.support.commands import run

TOOLS = Path(sys.executable).parent


def assert_serves(command, folder):
    with Service(command=command, cwd=folder) as service:
        assert service.answer("correlation", examples.CORRELATION)["bs"]["mean_power"] == pytest.approx(0.6110828)
        pages = ("/", "/explorer/main.js", "/explorer/views/antenna.js", "/explorer/plotly.min.js", "/docs")
        assert {service.http.get(path).status_code for path in pages} == {200}


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_pip_installs(tmp_path, source):
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    pip, target = tmp_path / "venv/bin/pip", f"git+file://{ROOT}"
    if source == "wheel":
        run(pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
        (target,) = tmp_path.glob("*.whl")
    run(pip, "install", "--constraint", ROOT / "constraints.txt", target)
    assert_serves([tmp_path / "venv/bin/mimocorr", "serve"], tmp_path)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_client_installs_alone_and_gets_the_readmes_matrix(service, tmp_path, source):
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    pip, target = tmp_path / "venv/bin/pip", f"git+file://{ROOT}#subdirectory=clients/python"
    if source == "wheel":
        run(pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT / "clients/python")
        (target,) = tmp_path.glob("*.whl")
    run(pip, "install", "--constraint", ROOT / "constraints.txt", target)
    assert not re.search("scipy|pydantic|fastapi", run(pip, "list"))
    code = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.S)[1].replace(
        "http://127.0.0.1:8000", service.url
    )
    printed = run(tmp_path / "venv/bin/python", "-c", f"{code}\nprint(R.shape, R[0, 0].real)", cwd=tmp_path)
    assert printed.splitlines()[-1].startswith("(20, 20) 0.6110828")


def test_make_run_sets_itself_up_in_a_fresh_clone(tmp_path):
    run("git", "clone", "--quiet", ROOT, tmp_path)
    run("make", ".venv/has-service", cwd=tmp_path)
    port = free_port()
    with Process(["make", "run", f"ARGS=--port {port}"], port, cwd=tmp_path, env=clean_environment()):
        assert json.loads(run("curl", "-sS", f"http://127.0.0.1:{port}/healthz"))["status"] == "ok"


def test_the_dockerfiles_own_commands_install_start_and_check_the_service(tmp_path):
    text = (ROOT / "Dockerfile").read_text().replace("/opt/mimocorr", str(tmp_path / "opt"))
    (source := tmp_path / "source").mkdir()
    for line in re.findall(r"^COPY (?!--from)(.*) \S+$", text, re.M):
        for name in line.split():
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / name)
    run(
        "sh",
        "-c",
        re.search(r"^RUN ((?:.*\\\n)*.*)", text, re.M)[1].replace("python -m", f"{sys.executable} -m"),
        cwd=source,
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
