"""The controls, and the layers that follow them, in a real viewer."""

import inspect
import threading

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data

import skimage_lime as sl

from .driving import drag, run_copied_code, run_until, settle, slider_of

FUNCTIONS = {
    "Automatic": (sl.auto_enhance, sl.auto_illumination),
    "LIME": (sl.lime_enhance, sl.lime_illumination),
    "PBS": (sl.pbs_enhance, sl.pbs_illumination),
}


def test_the_plugins_menu_lists_it(viewer):
    titles = [action.text() for action in viewer.window.plugins_menu.actions()]
    assert any("skimage-lime" in title for title in titles)


@pytest.mark.parametrize(
    ("method", "keyword", "fraction", "value"),
    [
        ("Automatic", "strength", 0.25, 0.5),
        ("Automatic", "stops", 0.1, 1),
        ("Automatic", "shadows", 1, 1),
        ("Automatic", "white_balance", 0.9, 0.9),
        ("Automatic", "saturation", 0, 0),
        ("Automatic", "denoise", 0.25, 0.5),
        ("LIME", "gamma", 0.5, 0.5),
        ("LIME", "alpha", 0.4321, 0.432),
        ("PBS", "sigma", 1, 10),
    ],
)
def test_the_layer_follows_a_slider(
    viewer, widget, dusk, method, keyword, fraction, value
):
    enhance, _ = FUNCTIONS[method]
    source = viewer.add_image(dusk.copy(), name="dusk")
    widget.method.value = method
    layer = settle(widget)
    assert_array_equal(layer.data, enhance(dusk, dtype=np.uint8))

    drag(widget, keyword, fraction)
    assert settle(widget) is layer
    assert_array_equal(layer.data, enhance(dusk, **{keyword: value}, dtype=np.uint8))
    assert_array_equal(run_copied_code(widget, viewer)["enhanced"], layer.data)
    assert [each.name for each in viewer.layers] == ["dusk", "dusk enhanced"]
    assert viewer.layers.selection.active is source
    assert_array_equal(source.data, dusk)

    widget.reset.native.click()
    assert_array_equal(settle(widget).data, enhance(dusk, dtype=np.uint8))


def test_sliders_start_at_the_chosen_values_until_they_are_moved(viewer, widget, dusk):
    def shown():
        settle(widget)
        return [widget.chosen.widgets[name].value for name in sl.Settings._fields]

    source = viewer.add_image(dusk.copy())
    assert_allclose(shown(), sl.choose_settings(dusk), atol=0.011)
    drag(widget, "shadows", 0.9)
    source.data = darker = dusk // 4
    chosen = sl.choose_settings(darker)
    assert chosen.stops > sl.choose_settings(dusk).stops + 1
    assert_allclose(shown(), chosen._replace(shadows=0.9), atol=0.011)
    widget.reset.native.click()
    assert_allclose(shown(), chosen, atol=0.011)


def test_highlights(viewer, widget):
    glaring = np.uint8(255 * (data.chelsea()[::3, ::3] / 255) ** 0.3)
    viewer.add_image(glaring)
    widget.show_map.value = True
    widget.chosen.widgets["highlights"].native.click()
    expected = sl.auto_enhance(glaring, highlights=True, dtype=np.uint8)
    assert expected.mean() < glaring.mean() - 10
    assert_array_equal(settle(widget).data, expected)
    assert_array_equal(run_copied_code(widget, viewer)["enhanced"], expected)


@pytest.mark.parametrize("method", FUNCTIONS)
def test_controls_show_the_functions_defaults_and_words(widget, method):
    from qtpy.QtWidgets import QDoubleSpinBox

    widget.method.value = method
    parameters = inspect.signature(FUNCTIONS[method][0]).parameters
    for keyword, value in widget.chosen.read().items():
        control = widget.chosen.widgets[keyword]
        assert value == parameters[keyword].default
        assert control.native.isVisibleTo(widget)
        assert widget.chosen.method.explain(keyword)[:20] in control.tooltip
        readout = control.native.findChild(QDoubleSpinBox)
        if readout and value not in (None, "auto"):
            assert readout.value() == value
    others = [each for each in widget.controls.values() if each is not widget.chosen]
    assert not any(
        x.native.isVisibleTo(widget) for each in others for x in each.widgets.values()
    )


def test_the_keyboard_moves_a_slider_by_one_step(widget):
    from qtpy.QtCore import Qt
    from qtpy.QtTest import QTest

    widget.method.value = "PBS"
    before = widget.chosen.read()["alpha"]
    QTest.keyClick(slider_of(widget, "alpha"), Qt.Key.Key_Right)
    assert widget.chosen.read()["alpha"] == pytest.approx(before + 0.001)


@pytest.mark.parametrize("method", FUNCTIONS)
def test_the_map_comes_and_goes(viewer, widget, dusk, method):
    viewer.add_image(dusk, name="dusk")
    widget.method.value, widget.show_map.value = method, True
    settle(widget)
    shown = viewer.layers["dusk illumination"].data
    assert_array_equal(shown, FUNCTIONS[method][1](dusk, dtype=np.float32))
    assert_array_equal(run_copied_code(widget, viewer)["illumination"], shown)
    widget.show_map.value = False
    settle(widget)
    assert len(viewer.layers) == 2


@pytest.mark.parametrize(
    "transform",
    [
        {},
        {"scale": (0.5, 2), "translate": (7, -30), "units": "um"},
        {"scale": (-1, 2), "rotate": 30, "shear": [0.2], "translate": (7, 3)},
        {"affine": [[1, 0.3, 5], [-0.2, 2, 9], [0, 0, 1]], "scale": (3, 3)},
    ],
)
def test_a_preview_and_then_the_result_cover_the_source(viewer, widget, transform):
    def corners(layer):
        rows, cols = np.subtract(layer.data.shape[:2], 0.5)
        points = (-0.5, -0.5), (rows, -0.5), (rows, cols)
        return [layer.data_to_world(point) for point in points]

    image = data.hubble_deep_field()
    source = viewer.add_image(image, **transform)
    widget.chosen.widgets["denoise"].value = False
    run_until(lambda: widget.enhanced.layer is not None)
    layer = widget.enhanced.layer
    assert layer.data.size < image.size / 2
    assert_allclose(corners(layer), corners(source), atol=1e-6)
    assert widget.progress.maximum() == 0  # Qt's sign of work in progress.

    settle(widget)
    assert layer.data.shape == image.shape
    assert widget.progress.maximum() == 1
    assert_allclose(corners(layer), corners(source), atol=1e-6)
    assert_array_equal([layer.scale, layer.translate], [source.scale, source.translate])
    assert layer.units == source.units

    source.translate = (100, 200)
    assert_allclose(corners(settle(widget)), corners(source), atol=1e-6)


def test_work_is_off_the_interfaces_thread_and_the_last_wish_wins(viewer, widget, dusk):
    threads, gate = [], threading.Event()

    class Slow:
        shape, dtype, ndim, size = dusk.shape, dusk.dtype, dusk.ndim, dusk.size

        def __getitem__(self, key):
            if threading.current_thread() is not threading.main_thread():
                threads.append(threading.current_thread())
                gate.wait(60)
            return dusk[key]

    widget.method.value = "LIME"
    viewer.add_image(Slow())
    run_until(lambda: threads)
    for fraction in 0.1, 0.9, 0.3:
        drag(widget, "gamma", fraction)
    assert widget.busy
    assert len(viewer.layers) == 1
    gate.set()
    assert_array_equal(
        settle(widget).data, sl.lime_enhance(dusk, gamma=0.3, dtype="u1")
    )
    assert len(threads) == 1  # The slice was read once.


def test_layers_may_be_renamed_swapped_and_deleted(viewer, widget, dusk):
    first = viewer.add_image(dusk, name="first")
    widget.method.value = "LIME"
    layer = settle(widget)
    second = viewer.add_image(dusk[::-1], name="none")
    first.name = '<b>it\'s "odd"\\'
    assert widget.image.value is first
    assert widget.image.layers == [None, second, first]
    assert_array_equal(run_copied_code(widget, viewer)["enhanced"], layer.data)

    widget.image.value = second
    assert settle(widget) is layer
    assert list(viewer.layers) == [first, second, layer]

    second.data = dusk[:, ::-1]
    assert_array_equal(settle(widget).data, sl.lime_enhance(dusk[:, ::-1], dtype="u1"))

    viewer.layers.remove(layer)
    drag(widget, "gamma", 0.5)
    kept = settle(widget).data
    assert len(viewer.layers) == 3

    drag(widget, "gamma", 0.7)
    viewer.layers.remove(second)
    assert widget.image.value is None
    assert settle(widget).data is kept
    assert not widget.copy.enabled

    widget.image.value = viewer.add_image(dusk[..., 0], colormap="green")
    assert settle(widget).colormap.name == "green"
    assert len(viewer.layers) == 3


def test_a_closed_widget_does_nothing(viewer, widget, dusk):
    source = viewer.add_image(dusk)
    viewer.window.remove_dock_widget(widget)
    source.contrast_limits = (0, 100)
    assert not widget.busy
    assert len(viewer.layers) == 1
