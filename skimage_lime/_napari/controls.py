"""The sliders, menus and check boxes of one method, and a menu of layers."""

import functools
import html
from typing import Any

from magicgui.widgets import CheckBox, ComboBox, FloatSlider
from qtpy.QtCore import QSignalBlocker
from qtpy.QtWidgets import QComboBox, QDoubleSpinBox

from .methods import Method, Span

SLIDER_WIDTH = 140
_WORDS = {None: "full size"}


def tooltip(text: str) -> str:
    """Return plain text as a tooltip, which Qt wraps only if it is HTML."""
    return f"<p>{html.escape(text, quote=False)}</p>"


class LayerMenu(QComboBox):  # type: ignore[misc]
    """A choice of one layer or none, which survives renaming and reordering."""

    def __init__(self) -> None:
        super().__init__(minimumContentsLength=8)
        # A long name must not widen the dock.
        self.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.layers: list[Any] = [None]
        self.addItem("none")

    @property
    def value(self) -> Any:
        """The chosen layer, or None."""
        return self.layers[self.currentIndex()]

    @value.setter
    def value(self, layer: Any) -> None:
        self.setCurrentIndex(self.layers.index(layer))

    def offer(self, layers: list[Any]) -> None:
        """List these layers, without a signal."""
        chosen, self.layers = self.value, [None, *layers]
        with QSignalBlocker(self):
            self.clear()
            self.addItems(["none", *(layer.name for layer in layers)])
            self.value = chosen if chosen in layers else None


class Controls:
    """One control for each of a method's main keywords, starting at its default.

    Where the default leaves a number to the method, the slider shows what was chosen,
    and its keyword keeps the default until the user moves it.
    """

    def __init__(self, method: Method) -> None:
        self.method = method
        self.widgets = {keyword: _build(method, keyword) for keyword in method.controls}
        self._chosen: dict[str, float] = {}
        self._automatic = self._find_automatic()
        self._by_user = True
        for keyword in self._automatic:
            take_over = functools.partial(self._take_over, keyword)
            self.widgets[keyword].changed.connect(take_over)

    def read(self) -> dict[str, Any]:
        """Return the keywords, with numbers rounded as they are displayed."""
        keywords = {name: widget.value for name, widget in self.widgets.items()}
        for name, control in self.method.controls.items():
            if name in self._automatic:
                keywords[name] = self.method.default(name)
            elif isinstance(control, Span):
                keywords[name] = round(keywords[name], control.decimals)
        return keywords

    def show(self, chosen: dict[str, float]) -> None:
        """Move the sliders that the user has not to what the method chose."""
        self._chosen = chosen
        self._move({k: v for k, v in chosen.items() if k in self._automatic})

    def reset(self) -> None:
        """Go back to the defaults."""
        self._automatic = self._find_automatic()
        starts = {keyword: _start(self.method, keyword) for keyword in self.widgets}
        self._move(starts | self._chosen)

    def _find_automatic(self) -> set[str]:
        return {
            keyword
            for keyword in self.widgets
            if _start(self.method, keyword) != self.method.default(keyword)
        }

    def _take_over(self, keyword: str, _: float) -> None:
        if self._by_user:
            self._automatic.discard(keyword)

    def _move(self, values: dict[str, Any]) -> None:
        self._by_user = False
        try:
            for keyword, value in values.items():
                self.widgets[keyword].value = value
        finally:
            self._by_user = True


def _start(method: Method, keyword: str) -> Any:
    """Return what a control shows at first."""
    control, default = method.controls[keyword], method.default(keyword)
    is_number = isinstance(default, int | float)
    return control.rest if isinstance(control, Span) and not is_number else default


def _build(method: Method, keyword: str) -> Any:
    control = method.controls[keyword]
    options = {
        "name": keyword,
        "value": _start(method, keyword),
        "tooltip": tooltip(method.explain(keyword)),
    }
    if isinstance(control, Span):
        step = 10.0**-control.decimals
        slider = FloatSlider(min=control.low, max=control.high, step=step, **options)
        slider.min_width = SLIDER_WIDTH
        readout = slider.native.findChild(QDoubleSpinBox)
        readout.setDecimals(control.decimals)  # magicgui would show 0.015 as 0.01.
        readout.setValue(options["value"])
        return slider
    if isinstance(control, list):
        choices = [(_WORDS.get(value, str(value)), value) for value in control]
        return ComboBox(choices=choices, **options)
    box = CheckBox(**options)
    box.text = ""  # The row has a label.
    return box
