"""Overload, callers that leave, and shutdown. These check order and outcome; the benchmark measures the times."""

import asyncio
import json
import sys
import time
from functools import partial

import pytest

from api_schemas.status import LimitValues
from core.chunks import checkpoint
from core.work import Work
from harness.calls import NoCache, call, cluster, ula
from harness.servers import Service, eventually
from service.admission.jobs import Context, Job
from service.admission.lanes import Lane
from service.admission.threads import Cores
from service.http.metrics import Metrics
from service.http.problems import Refusal
from service.routes import examples
from service.settings import Settings


def simulation(realizations):
    return {**examples.MUTUAL_INFORMATION, "monte_carlo": {"realizations": realizations}}


ENDLESS = simulation(2_000_000_000)


def test_a_full_lane_refuses_lets_small_requests_by_and_frees_up_when_callers_go():
    with Service(queue_length=1, max_work_seconds=1e6) as service:
        with service.open("mutual-information", ENDLESS), service.open("mutual-information", ENDLESS):
            eventually(lambda: service.metric("jobs", lane="large") == 2)
            refused = service.post("mutual-information", ENDLESS)
            assert (refused.status_code, int(refused.headers["retry-after"]) >= 1) == (503, True)
            assert service.http.get("/healthz").status_code == 200
            assert service.answer("correlation", examples.CORRELATION)["bs"]["ports"] == 20
            assert len(service.answer("cell", examples.CELL)["sweep"]) == 5
        eventually(lambda: service.metric("requests_total", status="499") == 2)
        assert service.metric("jobs") == 0
        assert service.metric("refusals_total", kind="busy") == 1


def test_unread_answers_are_bounded_and_a_caller_that_stops_reading_is_dropped():
    large = {"array": ula(256), "spectra": [cluster()] * 40}
    with Service(buffer_bytes=50e6, stall_seconds=4) as service, service.open("correlation/batch/npy", large) as idle:
        assert idle.recv(12) == b"HTTP/1.1 200"
        assert service.post("correlation/batch/npy", large).status_code == 503
        assert service.post("scf", examples.SCF).status_code == 200
        eventually(lambda: service.metric("requests_total", status="499") == 1)
        assert service.post("correlation/batch/npy", large).status_code == 200


def test_sigterm_finishes_what_is_in_flight():
    with Service() as service, service.open("mutual-information", simulation(150_000)) as connection:
        eventually(lambda: service.metric("jobs", lane="large") + service.metric("jobs", lane="medium") == 1)
        service.process.terminate()
        answer = connection.makefile("rb").read()
        assert answer.startswith(b"HTTP/1.1 200")
        assert len(json.loads(answer.partition(b"\r\n\r\n")[2])["points"]) == 3
        service.process.wait(60)


def test_work_that_outruns_its_forecast_is_stopped_with_its_own_remedies():
    def endless(tables):
        for _ in range(10**9):
            time.process_time()
            checkpoint()

    lane = Lane("test", 1, 0, Settings(max_work_seconds=0.05), Metrics(), Cores(1))
    context = Context(LimitValues(max_work_seconds=0.05), shortcuts=["round the tilts"])
    work = partial(Job(Work(), endless, "users", "send fewer").answer, NoCache(), context)
    with pytest.raises(Refusal, match=r"stopped after .* max_work_seconds of 0.05; send fewer; or round the tilts"):
        asyncio.run(lane.run(work, 0, asyncio.Event().wait))


def test_slow_planning_leaves_the_event_loop_and_the_quick_lanes():
    with Service(command=[sys.executable, "-m", "tests.support.faulty_service", "serve"]) as service:
        with service.open("endless-plan", {}), service.open("endless-plan", {}), service.open("endless-plan", {}):
            eventually(lambda: service.metric("jobs", lane="large") == 3)
            assert service.metric("jobs") == 3
            assert service.answer("correlation", examples.CORRELATION)["bs"]["ports"] == 20
        eventually(lambda: service.metric("jobs") == 0)


def test_a_plan_that_starts_again_gives_the_answer_of_one_that_does_not(service):
    rays = {"rays": [{"azimuth_deg": azimuth, "zenith_deg": 1} for azimuth in range(3)]}
    body = {"array": ula(2), "spectra": [rays] * 2000, "include": ["first_column"]}
    assert service.answer("correlation/batch", body) == call("correlation/batch", body)
