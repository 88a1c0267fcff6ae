"""Threads, forks and interrupts."""

import math
import multiprocessing
import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import skimage_lime as sl
from skimage_lime._compute import threads
from skimage_lime._compute.threads import cpu_quota, for_each
from skimage_lime._shared.parameters import check_workers

from .processes import python


@pytest.fixture(scope="module")
def banded(noisy_dusk):
    """Large enough to be shared between threads."""
    return np.tile(noisy_dusk, (4, 4, 1))


def test_import_loads_nothing_heavy():
    code = "import sys, skimage_lime; print({'numba', 'scipy'} & set(sys.modules))"
    assert python(code) == "set()"


@pytest.mark.parametrize("enhance", [sl.lime_enhance, sl.pbs_enhance, sl.auto_enhance])
def test_threads_change_nothing(banded, enhance):
    expected = enhance(banded, workers=1)
    with ThreadPoolExecutor(3) as pool:
        for result in pool.map(lambda n: enhance(banded, workers=n), [2, 3, 16]):
            assert_array_equal(result, expected)


@pytest.mark.skipif(sys.platform != "linux", reason="forking is safe on Linux only")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_worker_after_a_call(banded):
    expected = sl.auto_enhance(banded, workers=2)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        result = pool.apply_async(sl.auto_enhance, [banded], {"workers": 2})
        assert_array_equal(result.get(timeout=120), expected)


def test_an_interrupt_stops_the_other_threads():
    started, interrupted = [], threading.Event()

    def task(item):
        started.append(item)
        if threading.current_thread() is threading.main_thread():
            interrupted.set()
            raise KeyboardInterrupt
        interrupted.wait()
        threading.Event().wait(0.01)

    with pytest.raises(KeyboardInterrupt):
        for_each(task, range(1000), 2)
    assert len(started) < 500


@pytest.mark.parametrize(
    ("variables", "quota", "expected"),
    [
        ({}, math.inf, 8),
        ({}, 2.5, 3),
        ({}, 0.1, 1),
        ({"OMP_NUM_THREADS": "3"}, math.inf, 3),
        ({"OMP_NUM_THREADS": "4,2"}, 6, 4),
        ({"OMP_NUM_THREADS": "5", "NUMBA_NUM_THREADS": "2"}, math.inf, 2),
        ({"OMP_NUM_THREADS": "64"}, math.inf, 8),
        ({"OMP_NUM_THREADS": "0", "NUMBA_NUM_THREADS": "many"}, math.inf, 8),
    ],
)
def test_default_workers_respect_every_limit(monkeypatch, variables, quota, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    monkeypatch.setattr(os, "environ", variables)
    monkeypatch.setattr(threads, "cpu_quota", lambda: quota)
    assert check_workers(None) == expected
    assert check_workers(12) == 12


@pytest.mark.parametrize(
    ("membership", "files", "expected"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 1.5),
        ("0::/", {"cpu.max": "max 100000"}, math.inf),
        ("0::/a/b", {"a/cpu.max": "200 100", "a/b/cpu.max": "400 100"}, 2),
        ("0::/a", {"b/cpu.max": "200 100"}, math.inf),
        (
            "3:cpuset:/\n2:cpu,cpuacct:/docker/abc",
            {"cpu/cpu.cfs_quota_us": "300", "cpu/cpu.cfs_period_us": "100"},
            3,
        ),
        (
            "1:cpu:/",
            {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"},
            math.inf,
        ),
        (None, {}, math.inf),
    ],
)
def test_a_containers_quota_is_read(tmp_path, membership, files, expected):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    if membership:
        files["proc/self/cgroup"] = membership
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert cpu_quota(tmp_path) == expected
