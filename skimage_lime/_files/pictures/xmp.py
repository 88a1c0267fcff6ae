"""Keep XMP true to a picture that is upright, brighter and alone in its file.

The text is patched, so that all else in it stays as its writer left it.
"""

import re

from ..notes import note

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
# A simple property, as an attribute or an element, given its prefix and its name.
_PROPERTY = rb"""(?<=[\s<])(?P<start>%s:%s\s*(?:=\s*["']|>))(?P<value>[^"'<]*)"""
_VALUE = rb"""\s*=\s*(?:"[^"]*"|'[^']*')"""


def has_gain_map(data: bytes) -> bool:
    """Tell whether these bytes hold the label of a gain map."""
    return any(label in data for label in _GAIN_MAP.split(b"|"))


def is_full_circle(xmp: bytes, shape: tuple[int, ...]) -> bool:
    """Tell whether Google's photo sphere tags declare a panorama of 360 degrees."""

    def value(name: bytes) -> bytes | None:
        found = re.search(_PROPERTY % (rb"[\w.-]+", name), xmp)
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


def _remove(xmp: bytes, name: bytes, message: str | None) -> bytes:
    """Remove a property, which may be written as an element or as an attribute."""
    element = rb"<(%s)(?:\s[^>]*?)?(?:/>|>.*?</\1\s*>)" % name
    shorter = re.sub(element + rb"|\s" + name + _VALUE, b"", xmp, flags=re.S)
    if message and shorter != xmp:
        note(message)
    return shorter
