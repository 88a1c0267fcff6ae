"""A layer that the widget owns, and updates in place."""

from typing import Any

import numpy as np
from napari.layers import Image

from .._types import Array
from .slices import Placement

# For display only: the map of a dark picture would look black.
MAP_GAMMA = 0.5


class Output:
    """Shows pictures of any resolution exactly over their source."""

    def __init__(self, viewer: Any, title: str, *, is_map: bool = False) -> None:
        self._layers, self._title = viewer.layers, title
        self._is_map = is_map
        self._source: Any = None
        self.layer: Any = None

    def show(self, picture: Array, source: Any, where: Placement, over: Any) -> None:
        """Put a picture of `source` in the layer. A new one goes just above `over`."""
        rgb = picture.ndim == 3
        shape = np.ones(len(where.shape), int)
        shape[list(where.on_screen)] = picture.shape[:2]
        data = picture.reshape(*shape, *picture.shape[2:])
        # napari places a pixel by its centre, which moves as the pixel grows.
        growth = where.shape / shape
        transform = {
            "scale": where.scale * growth,
            "translate": where.translate + where.scale * (growth - 1) / 2,
            "affine": np.array(where.affine),
        }

        old = self.layer if self.layer in list(self._layers) else None
        kind = (rgb, len(shape), data.dtype)
        if old is not None and (old.rgb, old.ndim, old.dtype) == kind:
            self._update(data, transform)
        else:  # These cannot change in a layer that exists.
            self.remove()
            white = 255 if data.dtype == np.uint8 else 1
            self.layer = Image(data, rgb=rgb, contrast_limits=(0, white), **transform)
        if source != self._source:
            self._adopt(source, over)

    def remove(self) -> None:
        """Take the layer out of the viewer, unless the user has done so."""
        if self.layer in list(self._layers):
            self._layers.remove(self.layer)
        self.layer = self._source = None

    def _update(self, data: Array, transform: dict[str, Array]) -> None:
        layer = self.layer
        current = {
            "scale": layer.scale,
            "translate": layer.translate,
            "affine": layer.affine.affine_matrix,
        }
        changes = [
            (name, value)
            for name, value in transform.items()
            if not np.allclose(value, current[name], rtol=1e-12, atol=0)
        ]
        # Each change redraws the thumbnail, which is quicker from the smaller data.
        changes.insert(len(changes) * (data.size > layer.data.size), ("data", data))
        for name, value in changes:
            setattr(layer, name, value)

    def _adopt(self, source: Any, over: Any) -> None:
        """Name the layer after a new source, and put it where it can be seen."""
        layer, layers, self._source = self.layer, self._layers, source
        layer.name = f"{source.name} {self._title}"
        layer.units = source.units[-layer.ndim :]
        layer.axis_labels = source.axis_labels[-layer.ndim :]
        layer.interpolation2d = source.interpolation2d
        if self._is_map:
            layer.gamma = MAP_GAMMA
        elif not layer.rgb:
            layer.colormap, layer.blending = source.colormap, source.blending
        # The user may be painting a mask, or setting the source's contrast limits.
        selected = [each for each in layers if each in layers.selection]
        above = layers.index(over) + 1 if over in list(layers) else len(layers)
        if layer in list(layers):
            layers.move(layers.index(layer), above)
        else:
            layers.insert(above, layer)
        layers.selection = selected
