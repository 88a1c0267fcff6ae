"""The look of the dock widget, which knows nothing of the viewer."""

from magicgui.widgets import CheckBox, ComboBox, PushButton
from qtpy.QtCore import Qt, Signal
from qtpy.QtWidgets import QFormLayout, QLabel, QProgressBar, QWidget

from .controls import Controls, LayerMenu, tooltip
from .methods import METHODS, takes


class Panel(QWidget):  # type: ignore[misc]
    """All the controls, of which those of the chosen method are visible."""

    # The method, one of its keywords, or the wish to see the map has changed.
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.image, self.mask_layer = LayerMenu(), LayerMenu()
        self.method = ComboBox(choices=list(METHODS))
        self.controls = {name: Controls(method) for name, method in METHODS.items()}
        self.show_map = CheckBox(text="Show the illumination map")
        self.reset = PushButton(text="Reset to defaults")
        self.copy = PushButton(text="Copy as code", enabled=False)
        self.progress = QProgressBar(textVisible=False, maximum=1, maximumHeight=6)
        self.status = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)

        self._form = form = QFormLayout(self)
        form.addRow("image", self.image)
        form.addRow("method", self.method.native)
        for controls in self.controls.values():
            for keyword, widget in controls.widgets.items():
                form.addRow(keyword, widget.native)
                form.labelForField(widget.native).setToolTip(widget.tooltip)
                widget.changed.connect(self._announce)
        form.addRow("mask", self.mask_layer)
        for widget in self.show_map, self.reset, self.copy:
            form.addRow(widget.native)
        form.addRow(self.progress)
        form.addRow(self.status)

        self.method.changed.connect(self._show_method)
        self.method.changed.connect(self._announce)
        self.show_map.changed.connect(self._announce)
        self.reset.clicked.connect(self._reset)
        self._show_method()

    @property
    def chosen(self) -> Controls:
        """The controls of the chosen method."""
        return self.controls[self.method.value]

    def _announce(self) -> None:
        self.changed.emit()

    def _reset(self) -> None:
        self.chosen.reset()
        self._announce()  # A slider may have become automatic without moving.

    def _show_method(self) -> None:
        method = self.chosen.method
        self.method.tooltip = tooltip(method.summary())
        self.mask_layer.setToolTip(tooltip(method.explain("mask")))
        rows = [(self.mask_layer, takes(method.enhance, "mask"))] + [
            (widget.native, controls is self.chosen)
            for controls in self.controls.values()
            for widget in controls.widgets.values()
        ]
        for field, visible in rows:
            field.setVisible(visible)
            self._form.labelForField(field).setVisible(visible)
