"""A task that runs beside a block of code."""

import threading

import pytest

from skimage_lime._compute.threads import meanwhile


def test_a_task_runs_beside_the_block():
    started = threading.Event()
    with meanwhile(started.set, 2):
        assert started.wait(30)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_task_runs_once_and_its_error_is_raised(workers):
    runs = []
    with meanwhile(lambda: runs.append(1), workers):
        pass
    assert runs == [1]
    with pytest.raises(ZeroDivisionError), meanwhile(lambda: 1 / 0, workers):
        pass
