"""`Client.local()` starts real private services on this machine, and ends them."""

import os
import signal
import subprocess
import sys

import psutil
import pytest
from numpy.testing import assert_array_equal

from harness.calls import cluster, end, example_of, matrix, ula
from harness.servers import eventually
from mimocorr import Client, Refusal, Unreachable
from tests.support.private_services import answers_of, has_ended, services_of, url_of

pytestmark = pytest.mark.filterwarnings("ignore::mimocorr.ResultWarning")


def test_it_is_private_ignores_a_users_own_modules_and_stops_after_with(tmp_path, monkeypatch):
    (tmp_path / "core").mkdir()
    for name in ("core/__init__.py", "service.py", "api_schemas.py"):
        (tmp_path / name).write_text("raise SystemExit('the user has this module')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with Client.local() as client:
        assert_array_equal(client.correlation(bs=end(ula(3))).bs.matrix, matrix(ula(3), cluster()))
        (service,) = services_of()
        with Client(url_of(service)) as stranger, pytest.raises(Refusal) as refused:
            stranger.correlation(bs=end(ula(3)))
        assert refused.value.status == 401
    assert has_ended(service)


def test_a_study_gives_every_core_a_service_and_keeps_them_until_close(service, monkeypatch):
    monkeypatch.setenv("MIMOCORR_THREADS", "2")
    request, client = example_of("network"), Client.local()
    client.study(drops=2, in_flight=1, **request)
    assert len(services_of()) == 1
    client.study(drops=2, **request)
    services = services_of()
    eventually(lambda: client.study(drops=2, **request) and all(answers_of(each, "/v1/network") for each in services))
    with Client(service.url) as remote:
        for points in zip(*(each.study(drops=3, **request).sweep for each in (client, remote)), strict=True):
            assert_array_equal(*(point.rates_bits for point in points))
    assert (len(services), services_of()) == (2, services)
    client.close()
    assert all(map(has_ended, services))


def test_a_notebook_cell_that_runs_again_leaves_no_service_behind():
    client = Client.local()
    (service,) = services_of()
    del client
    assert has_ended(service)


def local_program(*lines):
    """A program with a local service, in a process group of its own as in a shell or a notebook."""
    program = "\n".join(["import os, sys, mimocorr", "c = mimocorr.Client.local()", *lines])
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-u", "-c", program], **pipes, start_new_session=True)


def test_it_ends_with_the_program_but_not_with_a_forked_child():
    with local_program("if not os.fork(): sys.exit()", "os.wait(); print(c.health().status); input()") as caller:
        assert caller.stdout.readline() == "ok\n"
        (service,) = services_of(caller.pid)
        caller.communicate("\n")
    assert (caller.returncode, has_ended(service)) == (0, True)


def test_it_ends_with_a_program_that_is_killed_though_a_forked_child_lives():
    with local_program("if not os.fork(): os.read(0, 1); os._exit(0)", "print(); input()") as caller:
        caller.stdout.readline()
        (service,) = services_of(caller.pid)
        caller.kill()
        eventually(lambda: has_ended(service))


def test_it_outlasts_an_interrupt_and_is_still_watched():
    waiting = [
        "import signal, time; signal.signal(signal.SIGINT, signal.default_int_handler)",
        "try:",
        "    print()",
        "    while True: time.sleep(0.01)",  # one long wait would miss an interrupt that comes just before it
        "except KeyboardInterrupt: print('interrupted'); input()",
    ]
    with local_program(*waiting, "print(c.health().status); input()") as caller:
        caller.stdout.readline()
        helpers = psutil.Process(caller.pid).children()
        os.killpg(caller.pid, signal.SIGINT)
        assert caller.stdout.readline() == "interrupted\n"
        assert psutil.wait_procs(helpers, timeout=1)[0] == []
        print(file=caller.stdin, flush=True)
        assert caller.stdout.readline() == "ok\n"
        os.killpg(caller.pid, signal.SIGKILL)
        eventually(lambda: all(map(has_ended, helpers)))


def test_a_service_that_cannot_start_says_why(monkeypatch):
    monkeypatch.setenv("MIMOCORR_MAX_PORTS", "many")
    with pytest.raises(Unreachable, match="MIMOCORR_MAX_PORTS"):
        Client.local()
    monkeypatch.setattr("shutil.which", lambda *_, **__: None)
    with pytest.raises(Unreachable, match="not installed"):
        Client.local()


def test_a_service_that_has_died_is_named_with_the_cure():
    with Client.local() as client:
        (service,) = services_of()
        service.kill()
        with pytest.raises(Unreachable, match=r"has ended.*call Client\.local\(\) again"):
            client.health()
