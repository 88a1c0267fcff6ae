"""The parts of the plugin that need no viewer."""

import itertools
import subprocess
import sys
import threading
import time
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skimage import data

import skimage_lime as sl
from skimage_lime._napari import preview as previews
from skimage_lime._napari import recipe
from skimage_lime._napari.methods import METHODS, Method, Span
from skimage_lime._napari.preview import Previewer
from skimage_lime._napari.scheduler import Scheduler
from skimage_lime._napari.slices import Slice

USE = """
import sys, skimage_lime
for name in skimage_lime.__all__:
    getattr(skimage_lime, name)
print(*sys.modules)
"""


def wish(image, method, with_map):
    source = Slice(None, 0, None, (None, None), image)
    keywords = {name: method.default(name) for name in method.controls}
    return recipe.Recipe(source, (0, 255), None, None, method, keywords, with_map)


def test_the_package_imports_neither_napari_nor_qt():
    modules = subprocess.check_output([sys.executable, "-c", USE], text=True).split()
    assert "skimage_lime._methods.auto" in modules
    assert not [name for name in modules if "napari" in name or "qt" in name.lower()]


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_each_control_has_words_and_can_show_its_default(method):
    for keyword, control in method.controls.items():
        default = method.default(keyword)
        assert method.explain(keyword).endswith(".")
        if isinstance(control, Span):
            default = control.rest if default in (None, "auto") else default
            assert control.low <= round(default, control.decimals) == default
            assert default <= control.high
        else:
            assert default in ((True, False) if control is bool else control)


def test_words_are_cut_from_the_docstring():
    def function():
        """Do it.

        Parameters
        ----------
        max_size, size : int
            Two `lines`
            of *text*.
        other : int
            More.
        """

    assert Method(function, function, {}).explain("size") == "Two lines of text."


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
@pytest.mark.parametrize("with_map", [False, True])
def test_the_preview_looks_like_the_result(method, with_map):
    preview = Previewer()(
        wish(data.retina()[200:1200, 200:1200] // 4, method, with_map)
    )
    reduced = sl.downsample_image(
        recipe.finish(preview).enhanced, max_size=max(preview.enhanced.shape)
    )
    assert np.abs(preview.enhanced - 255 * reduced).mean() < 5


def test_previews_shrink_while_they_are_slow(monkeypatch):
    def widths(seconds):
        clock = SimpleNamespace(perf_counter=itertools.count(0, seconds).__next__)
        monkeypatch.setattr(previews, "time", clock)
        return [previewer(request).enhanced.shape[1] for _ in range(5)]

    previewer, request = Previewer(), wish(data.retina()[:99], METHODS["LIME"], False)
    assert widths(1) == [540, 400, 300, 300, 300]
    assert widths(0.75 * previews.BUDGET) == [300] * 5
    assert widths(0.001) == [300, 400, 540, 720, 960]


def drain(scheduler):
    results = []
    while scheduler.busy:
        results.append(scheduler.poll())
        time.sleep(0.001)
    return [result for result in results if result is not None]


@pytest.mark.parametrize("method", [None, *METHODS])
def test_previews_overtake_an_outdated_result_which_is_never_given(dusk, method):
    started, release, finished = threading.Event(), threading.Event(), []

    def finish(preview):
        started.set()
        assert release.wait(60)
        if method:
            METHODS[method].enhance(dusk)
        finished.append(preview)
        return preview.upper()

    scheduler = Scheduler(str, finish, rest=0)
    scheduler.submit("old")
    while not started.is_set():
        scheduler.poll()
    scheduler.submit("new")
    while (preview := scheduler.poll()) is None:
        time.sleep(0.001)
    assert preview == "new"
    release.set()
    assert drain(scheduler) == ["NEW"]
    assert finished == (["new"] if method else ["old", "new"])  # A method is stopped.


def test_the_full_result_waits_for_a_rest(monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr("skimage_lime._napari.scheduler.time", clock)
    scheduler = Scheduler(str, str.upper, rest=1)
    scheduler.submit("a")
    while scheduler.poll() is None:
        time.sleep(0.001)
    for _ in range(20):
        assert scheduler.poll() is None
        time.sleep(0.001)
    clock.monotonic = lambda: 1
    assert drain(scheduler) == ["A"]


def test_only_the_newest_failure_is_raised():
    scheduler = Scheduler(int, float, rest=0)
    scheduler.submit("outdated nonsense")
    scheduler.submit("1")
    assert drain(scheduler) == [1, 1.0]
    scheduler.submit("nonsense")
    with pytest.raises(ValueError, match="nonsense"):
        drain(scheduler)
    assert not scheduler.busy


@given(st.lists(st.sampled_from(["submit", "poll", "poll", "wait", "cancel"])))
def test_results_only_ever_get_newer(actions):
    scheduler = Scheduler(lambda n: (n, "preview"), lambda p: (p[0], "result"), rest=0)
    given_out, floor = [], 0
    for number, action in enumerate([*actions, "submit"]):
        if action == "submit":
            scheduler.submit(number)
        elif action == "cancel":
            scheduler.cancel()
            floor = number
        elif action == "wait":
            time.sleep(0.001)
        elif result := scheduler.poll():
            assert result[0] >= floor
            given_out.append(result)
    given_out += drain(scheduler)
    assert given_out == sorted(set(given_out))
    assert given_out[-1] == (len(actions), "result")
