"""The memory and the thread that a video's denoiser borrows for each frame."""

import threading

import numpy as np
import pytest

from skimage_lime._compute.spares import Spares
from skimage_lime._compute.threads import meanwhile


def test_memory_is_used_again_only_when_no_view_of_it_is_left():
    spares = Spares()
    view = spares.empty((4, 6))[1:].T
    other, address = spares.empty((4, 6)), view.ctypes.data - 6 * 4
    assert not np.shares_memory(view, other)
    del view
    assert spares.empty((6, 4)).ctypes.data == address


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
