"""Whatever a job raises, its caller gets an answer and its lane gets the slot back. A failed start shows."""

import json
import signal
import subprocess
import sys

import pytest

from core.work import Work
from harness.servers import ROOT, Service, clean_environment
from service.admission.forecast import forecast
from service.routes import examples
from tests.support.faulty_service import FAULTS

SECONDS_OF_EACH_LANE = (0, 0.02, 0.5, 5)
"""On the event loop, and in the small, the medium and the large lane."""

PADDING_OF_EACH_LANE = (0, 10_000, 300_000)
"""A request is planned on the event loop, in the small lane or in the reading lane, by the length of its body."""


def test_every_kind_of_exception_is_answered_in_every_lane_and_the_service_can_stop():
    step = forecast(Work(steps=1e6)).seconds / 1e6
    with Service(command=[sys.executable, "-m", "tests.support.faulty_service", "serve"], queue_length=0) as service:
        for index, kind in enumerate(FAULTS):
            bodies = [json.dumps({"fault": index, "steps": seconds / step}) for seconds in SECONDS_OF_EACH_LANE]
            bodies += [json.dumps({"fault": index, "while_planning": True}) + " " * n for n in PADDING_OF_EACH_LANE]
            for body in bodies:
                reply = service.http.post("/v1/fault", content=body)
                assert (reply.status_code, reply.json()["type"]) == (500, "urn:mimocorr:problem:internal"), kind
            assert f"the work raised {kind.__name__}" in service.log_path.read_text()
        assert service.metric("jobs") == 0
        assert service.post("scf", examples.SCF).status_code == 200
        service.process.terminate()
        assert service.process.wait(60) in (0, -signal.SIGTERM)


@pytest.mark.parametrize("workers", ["1", "2"])
@pytest.mark.parametrize("fault", ["TypeError", "ImportError", "OSError"])
def test_a_worker_that_cannot_start_ends_the_command_with_a_status(tmp_path, workers, fault):
    (tmp_path / "fastapi_offline.py").write_text(f"raise {fault}('a broken installation')")
    command = [sys.executable, "-m", "service", "serve", "--port", "0", "--workers", workers]
    environment = clean_environment(PYTHONPATH=str(tmp_path))
    ended = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, timeout=120, check=False)
    assert (ended.returncode, b"a broken installation" in ended.stdout + ended.stderr) == (3, True)
