"""Keep XMP true to a picture that is upright, brighter and alone in its file.

The text is patched, so that all else in it stays as its writer left it.
"""

import re
from collections.abc import Callable

from ..notes import note
from ..orientation import steps_to_upright

LOST_GAIN_MAP = "Its HDR gain map is not kept, since it fits only the original."
LOST_CLIP = "The clip of this motion photo is not kept."
LOST_DEPTH = "Its depth map is not kept."
_LOST_EXTENSION = "Its extended XMP, which phones use for depth maps, is not kept."

_ORIENTATION = re.compile(rb"""(tiff:Orientation(?:=["']|>))\d""")
_GAIN_MAP = rb"hdr-gain-map|HDRGainMap|urn:iso:std:iso:ts:21496|hdrgainmap"
# Properties that point to what the result will not have: by the ends of their
# namespaces, and by their own names. Each comes with what to tell the user.
_NAMESPACES = {
    _GAIN_MAP: LOST_GAIN_MAP,
    rb"photos/1\.0/(?:depthmap|image)/|photos/dd/": LOST_DEPTH,
    rb"photos/1\.0/container/": None,
}
_NAMES = {
    rb"MicroVideo\w*|MotionPhoto\w*": LOST_CLIP,
    rb"HasExtendedXMP": _LOST_EXTENSION,
    rb"Thumbnails": None,
}
# A simple property, as an attribute or an element, given its name.
_PROPERTY = rb"""(?<=[\s<])(?P<start>[\w.-]+:%s\s*(?:=\s*["']|>))(?P<value>[^"'<]*)"""
_ELEMENT = rb"<(%s)(?:\s[^>]*?)?(?:/>|>.*?</\1\s*>)"
# The names of a region's coordinates and sizes, which a quarter turn exchanges.
_SIDES = re.compile(rb"(?<=:)[xywh](?=\s*[=>])")
_OTHER_SIDE = {b"x": b"y", b"y": b"x", b"w": b"h", b"h": b"w"}
_VALUE = rb"""\s*=\s*(?:"[^"]*"|'[^']*')"""


def has_gain_map(data: bytes) -> bool:
    """Tell whether these bytes hold the label of a gain map."""
    return any(label in data for label in _GAIN_MAP.split(b"|"))


def is_full_circle(xmp: bytes, shape: tuple[int, ...]) -> bool:
    """Tell whether Google's photo sphere tags declare a panorama of 360 degrees."""

    def value(name: bytes) -> bytes | None:
        found = re.search(_PROPERTY % name, xmp)
        return found and found["value"].strip()

    if value(b"ProjectionType") not in (b"equirectangular", b"cylindrical"):
        return False
    full, own = value(b"FullPanoWidthPixels"), value(b"CroppedAreaImageWidthPixels")
    return full == own if full and own else shape[1] == 2 * shape[0]


def correct_xmp(xmp: bytes) -> bytes:
    """Reset the orientation, and remove what points to attachments."""
    for namespace, message in _NAMESPACES.items():
        declaration = rb"""\sxmlns:([\w.-]+)\s*=\s*["'][^"']*(?:%s)[^"']*["']"""
        declared = re.compile(declaration % namespace)
        for prefix in set(declared.findall(xmp)):
            xmp = _remove(xmp, re.escape(prefix) + rb":[\w.-]+", message)
        xmp = declared.sub(b"", xmp)
    for name, message in _NAMES.items():
        xmp = _remove(xmp, rb"(?<![\w.-])[\w.-]+:(?:%s)" % name, message)
    return _ORIENTATION.sub(rb"\g<1>1", xmp)


def turn_regions(xmp: bytes, orientation: int) -> bytes:
    """Move the regions, such as faces, with pixels that are stood upright.

    Those of the Metadata Working Group (MWG) and of Microsoft both refer to the pixels
    as they are stored, in fractions of the picture.
    """
    transpose, flip_rows, flip_cols = steps_to_upright(orientation)

    def turn_area(found: re.Match[bytes]) -> bytes:
        area = found[0]
        if transpose:
            area = _SIDES.sub(lambda name: _OTHER_SIDE[name[0]], area)
        for name, is_flipped in (b"x", flip_cols), (b"y", flip_rows):
            if is_flipped:  # MWG gives the centre.
                area = _change(area, name, lambda center: [1 - center])
        return area

    def turn_rectangle(x: float, y: float, width: float, height: float) -> list[float]:
        if transpose:
            x, y, width, height = y, x, height, width
        x, y = 1 - x - width if flip_cols else x, 1 - y - height if flip_rows else y
        return [x, y, width, height]

    if not (transpose or flip_rows or flip_cols):
        return xmp
    if b"metadataworkinggroup.com/schemas/regions" in xmp:
        areas = _ELEMENT % rb"[\w.-]+:(?:Area|AppliedToDimensions)"
        xmp = re.sub(areas, turn_area, xmp, flags=re.S)
    if b"ns.microsoft.com/photo/1.2/t/Region" in xmp:
        xmp = _change(xmp, b"Rectangle", turn_rectangle)
    return xmp


def _change(xmp: bytes, name: bytes, change: Callable[..., list[float]]) -> bytes:
    """Change each property of this name that holds the numbers which `change` takes."""

    def substitute(found: re.Match[bytes]) -> bytes:
        try:
            numbers = change(*map(float, found["value"].split(b",")))
        except (TypeError, ValueError):
            return found[0]
        return found["start"] + b", ".join(b"%.6f" % number for number in numbers)

    return re.sub(_PROPERTY % name, substitute, xmp)


def _remove(xmp: bytes, name: bytes, message: str | None) -> bytes:
    """Remove a property, which may be written as an element or as an attribute."""
    shorter = re.sub(_ELEMENT % name + rb"|\s" + name + _VALUE, b"", xmp, flags=re.S)
    if message and shorter != xmp:
        note(message)
    return shorter
