"""Work that is spread over threads gives what it would give on one."""

import threading
from contextlib import closing

import numpy as np
import pytest

from core.chunks import watcher
from core.parallel import in_parallel
from service.admission.forecast import Forecast
from service.admission.threads import Cores

PATIENCE = 60


@pytest.fixture
def cores():
    with closing(Cores(3)) as three:
        yield three
        assert three.busy == 0


def test_results_keep_their_order_though_later_parts_end_first(cores):
    later_ended = threading.Event()

    def work(item):
        if item == 0:
            assert later_ended.wait(PATIENCE)
        if item == 2:
            later_ended.set()
        return item

    with cores.running_job(3):
        assert list(in_parallel(work, range(20))) == list(range(20))


def test_the_first_error_is_raised_after_the_results_before_it(cores):
    def items():
        yield from range(3)
        raise KeyError

    def work(item, failing):
        if item in failing:
            raise ValueError(item)
        return item

    with cores.running_job(3):
        results = in_parallel(lambda item: work(item, {1, 2}), items())
        assert next(results) == 0
        with pytest.raises(ValueError, match="1"):
            next(results)
        results = in_parallel(lambda item: work(item, {}), items())
        assert [next(results) for _ in range(3)] == [0, 1, 2]
        with pytest.raises(KeyError):
            next(results)


def test_only_a_few_items_are_made_ahead_of_the_results(cores):
    made = []
    with cores.running_job(2):
        results = in_parallel(abs, (made.append(item) or item for item in range(1000)))
        next(results)
        assert len(made) <= 5


def test_parts_may_have_parts_of_their_own(cores):
    with cores.running_job(3):
        sums = in_parallel(lambda n: sum(in_parallel(abs, range(n))), range(30))
        assert list(sums) == [n * (n - 1) // 2 for n in range(30)]


def test_a_helper_has_the_watcher_and_the_error_state_of_its_job(cores):
    together = threading.Barrier(2, timeout=PATIENCE)

    def work(_):
        together.wait()
        return watcher.get(), np.geterr()["divide"]

    token = watcher.set(watch := lambda: None)
    with cores.running_job(2), np.errstate(divide="ignore"):
        assert list(in_parallel(work, range(2))) == [(watch, "ignore")] * 2
    watcher.reset(token)


@pytest.mark.parametrize(("threads", "other_jobs", "most"), [(1, 0, 1), (2, 0, 2), (3, 1, 2), (3, 2, 1)])
def test_helpers_take_only_idle_cores_and_no_more_than_the_job_may_have(cores, threads, other_jobs, most):
    together = threading.Barrier(most, timeout=PATIENCE)
    cores.busy += other_jobs

    def work(item):
        if item < most:
            together.wait()
        return cores.busy - other_jobs

    with cores.running_job(threads):
        assert max(in_parallel(work, range(200))) == most
    cores.busy -= other_jobs


def test_a_job_gets_only_the_threads_whose_memory_fits(cores):
    threads = [cores.threads_for(Forecast(9.0, memory, 100), max_bytes=1000) for memory in (0, 300, 301, 451, 2000)]
    assert threads == [3, 3, 2, 1, 1]
