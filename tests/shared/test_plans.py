"""Threads that take their tasks from a plan."""

import threading

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from skimage_lime._compute import plans
from skimage_lime._compute.plans import (
    DESCRIPTION,
    claim_task,
    end_plan,
    finish_task,
    make_plan,
    run_plan,
)


@numba.njit(nogil=True)  # Not @kernel, whose cache would miss a change in the package.
def add_up(worker, table):
    """Give each task's cell 1 more than the row above sums to."""
    index = claim_task(worker)
    while index >= 0:
        row, col = worker.tasks[index, DESCRIPTION:]
        for k in range(table.shape[1]):
            table[row, col] += table[row - 1, k]
        table[row, col] += 1
        finish_task(worker)
        index = claim_task(worker)


def check_stages(sizes):
    stages = [[(row, col) for col in range(n)] for row, n in enumerate(sizes, start=1)]
    table, expected = np.zeros((2, len(sizes) + 1, 20_000), np.int64)
    for row, size in enumerate(sizes, start=1):
        expected[row, :size] = expected[row - 1].sum() + 1
    run_plan(add_up, make_plan(stages), table)
    assert_array_equal(table, expected)


@given(st.lists(st.integers(1, 4), min_size=1, max_size=25))
def test_each_task_runs_once_and_after_all_earlier_stages(sizes):
    check_stages(sizes)


def test_one_thread_finishes_a_plan_while_the_pool_is_busy(monkeypatch):
    monkeypatch.setattr(plans, "offer", lambda *_: None)
    check_stages([4, 1, 3, 4])


@numba.njit(nogil=True)
def count_until_told(worker, counts):
    index = claim_task(worker)
    while index >= 0:
        counts[index] += 1
        if worker.tasks[index, DESCRIPTION]:
            end_plan(worker)
        finish_task(worker)
        index = claim_task(worker)


@given(st.integers(0, 20), st.integers(0, 20))
def test_a_task_can_end_its_plan(before, after):
    shared = [(0,), (0,)]
    plan = make_plan([*[shared] * before, [(1,)], *[shared] * after])
    counts = np.zeros(len(plan.tasks), int)
    run_plan(count_until_told, plan, counts)
    assert counts.tolist() == [1] * (2 * before + 1) + [0] * (2 * after)


def test_a_failure_on_another_thread_ends_the_wait():
    def fail_elsewhere(_):
        if threading.current_thread().name == "skimage_lime":
            raise MemoryError

    with pytest.raises(MemoryError):
        run_plan(fail_elsewhere, make_plan([[(0,), (1,)]]))
