"""The dock widget, which keeps its output layers in step with the viewer."""

from typing import Any

from napari.layers import Image, Labels
from napari.utils.notifications import show_error
from qtpy.QtCore import QEvent, QTimer
from qtpy.QtWidgets import QApplication

from .methods import takes
from .outputs import Output
from .panel import Panel
from .preview import Previewer
from .recipe import Recipe, Result, as_code, finish
from .scheduler import Scheduler
from .slices import current_slice, place

POLL_MILLISECONDS = 5
# Qt holds Python's lock while it repaints the window, which stalls a preview. So the
# interface leaves it this many seconds between repaints, too few for a hand to feel.
PATIENCE = 0.03
_MOVES = ("scale", "translate", "rotate", "shear", "affine")


class EnhanceWidget(Panel):
    """Choose a layer and a method, and watch the result follow the sliders."""

    def __init__(self, napari_viewer: Any) -> None:
        super().__init__()
        # napari wraps a plugin's viewer in a proxy, whose layers are proxies too. They
        # are not safe in threads, nor taken for the real ones by the list of layers.
        self._viewer = viewer = getattr(napari_viewer, "__wrapped__", napari_viewer)
        self._scheduler = Scheduler(Previewer(), finish)
        self._timer = QTimer(self, interval=POLL_MILLISECONDS, timeout=self._collect)
        self._recipe: Recipe | None = None
        self._shown: Result | None = None
        self._source_revision = 0
        self._mask_revision: tuple[int, int | None] = (0, None)
        self._connections: list[tuple[Any, Any]] = []
        self._showing = False
        self._complaint = ""

        self.enhanced = Output(viewer, "enhanced")
        self.illumination = Output(viewer, "illumination", is_map=True)
        self.image.currentIndexChanged.connect(self._on_choice)
        self.mask_layer.currentIndexChanged.connect(self._on_choice)
        self.changed.connect(self._refresh)
        self.copy.clicked.connect(self._copy)
        self._list_layers()

    @property
    def busy(self) -> bool:
        """Whether the layers have yet to catch up with the controls."""
        return bool(self._timer.isActive())

    def changeEvent(self, event: Any) -> None:
        """Stop following the viewer when napari closes the dock."""
        if event.type() == QEvent.Type.ParentChange:
            if self.parent() is None:
                self._disconnect()
                self._stop("")
            else:
                self._list_layers()
        super().changeEvent(event)

    def _list_layers(self) -> None:
        """Update the menus of layers. With no image chosen, a new one is taken."""
        if self._showing:
            return
        own = self.enhanced.layer, self.illumination.layer
        layers = [layer for layer in reversed(self._viewer.layers) if layer not in own]
        images = [layer for layer in layers if isinstance(layer, Image)]
        new = [layer for layer in images if layer not in self.image.layers]
        self.image.offer(images)
        self.mask_layer.offer([layer for layer in layers if isinstance(layer, Labels)])
        if self.image.value is None and new:
            active = self._viewer.layers.selection.active
            self.image.value = active if active in new else new[0]
        self._follow()

    def _on_choice(self) -> None:
        """Read the layers anew, since they may have changed while not chosen."""
        self._source_revision += 1
        self._mask_revision = (self._mask_revision[0] + 1, None)
        self._follow()

    def _follow(self) -> None:
        """Listen to the viewer, and to the chosen layers."""
        self._disconnect()
        layers, dims = self._viewer.layers.events, self._viewer.dims.events
        wanted = [(e, self._list_layers) for e in (layers.inserted, layers.removed)]
        wanted += [(x.events.name, self._list_layers) for x in self._viewer.layers]
        wanted += [(e, self._refresh) for e in (dims.point, dims.order, dims.ndisplay)]
        if (source := self.image.value) is not None:
            names = ("contrast_limits", *_MOVES)
            wanted += [(getattr(source.events, name), self._refresh) for name in names]
            wanted += [(source.events.data, self._on_new_pixels)]
        if (labels := self.mask_layer.value) is not None:
            events = labels.events
            # `paint` can come before the pixels change, and `labels_update` after.
            edits = events.data, events.paint, events.labels_update
            wanted += [(event, self._on_painting) for event in edits]
            wanted += [(events.set_data, self._on_mask_drawn)]
        for event, callback in wanted:
            event.connect(callback)
        self._connections = wanted
        self._refresh()

    def _disconnect(self) -> None:
        for event, callback in self._connections:
            event.disconnect(callback)
        self._connections = []

    def _on_new_pixels(self) -> None:
        self._source_revision += 1
        self._refresh()

    def _on_painting(self) -> None:
        self._mask_revision = (self._mask_revision[0] + 1, None)
        self._refresh()

    def _on_mask_drawn(self) -> None:
        """Notice an undo, which napari announces only as it does any redrawing."""
        if not self._showing and self._recipe and self._recipe.labels:
            checksum = self._recipe.labels.checksum()
            self._mask_revision = (self._mask_revision[0], checksum)
            self._refresh()

    def _refresh(self) -> None:
        """Ask for a new result, if anything has changed that it depends on."""
        if self._showing:
            return
        if self.image.value is None:
            self._stop("Choose an image layer.")
            return
        try:
            recipe = self._read_recipe()
        except ValueError as error:
            self._stop("")
            self._complain(error)
            return
        if recipe != self._recipe:
            self._recipe = recipe
            self._scheduler.submit(recipe)
            if not self.busy:
                self._set_busy(True, "Working. A method's first use compiles it.")

    def _read_recipe(self) -> Recipe:
        layer, dims = self.image.value, self._viewer.dims
        controls = self.chosen
        source, labels = current_slice(layer, dims, self._source_revision), None
        if self.mask_layer.value is not None and takes(controls.method.enhance, "mask"):
            labels = current_slice(self.mask_layer.value, dims, self._mask_revision)
        black, white = map(_plain, layer.contrast_limits)
        return Recipe(
            source, (black, white), place(source), labels,
            controls.method, controls.read(), self.show_map.value,
        )  # fmt: skip

    def _collect(self) -> None:
        try:
            result = self._scheduler.poll(PATIENCE)
        except Exception as error:  # A lazy array may raise anything when it is read.
            self._set_busy(self._scheduler.busy, "")
            self._complain(error)
            return
        if result is None:
            return
        self._show(result)
        rows, cols = result.enhanced.shape[:2]
        if self._scheduler.busy:
            self._set_busy(True, "This is a preview. The full result follows.")
        else:
            self._set_busy(False, f"The full result has {cols} x {rows} pixels.")

    def _show(self, result: Result) -> None:
        source, where = result.recipe.source.layer, result.recipe.placement
        self._showing = True
        try:
            self.enhanced.show(result.enhanced, source, where, over=source)
            if result.illumination is None:
                self.illumination.remove()
            else:
                over = self.enhanced.layer
                self.illumination.show(result.illumination, source, where, over)
            if result.recipe.method is self.chosen.method:
                self.chosen.show(result.choices)
        finally:
            self._showing = False
        self._shown, self._complaint, self.copy.enabled = result, "", True

    def _set_busy(self, busy: bool, status: str) -> None:
        self.progress.setMaximum(0 if busy else 1)  # With no maximum, it animates.
        self.status.setText(status)
        if busy:
            self._timer.start()
        else:
            self._timer.stop()

    def _stop(self, status: str) -> None:
        self._scheduler.cancel()
        self._recipe, self._shown, self.copy.enabled = None, None, False
        self._set_busy(False, status)

    def _complain(self, error: Exception) -> None:
        """Say what is wrong once, and not at every step of a slider."""
        cause = str(error).replace("`", "") or type(error).__name__
        if isinstance(error, MemoryError):
            cause = "Out of memory. Set max_size, or enhance a part of the image."
        message = f"The layer cannot be enhanced. {cause}"
        self._shown, self.copy.enabled = None, False
        self.status.setText(message)
        if message != self._complaint:
            self._complaint = message
            show_error(message)

    def _copy(self) -> None:
        if self._shown is not None:
            QApplication.clipboard().setText(as_code(self._shown))


def _plain(number: float) -> float:
    """Return a number as a person would write it in code."""
    return int(number) if float(number).is_integer() else float(number)
