"""Read and write through Pillow: whole formats, and the 8-bit part of the others."""

import contextlib
import io
import struct
from collections.abc import Sequence
from typing import Any, BinaryIO

import numpy as np
from PIL import ExifTags, Image, ImageMode

from ..._types import Array
from .. import formats
from ..errors import FileError, check_pixel_count
from ..notes import note, note_lost
from .exif import DAMAGED_EXIF, MARKER
from .opening import opened
from .picture import Page, Picture, split_alpha

_DEFAULT_QUALITY = {formats.JPEG: 95, formats.WEBP: 95, formats.AVIF: 90}
_IPTC_RESOURCE = 0x0404


def read(file: BinaryIO, max_pixels: int, kind: formats.Format) -> Picture:
    """Decode every frame, at the 8 bits that Pillow keeps of colour."""
    with opened(file, kind, max_pixels) as image:
        pages = _read_pages(image, kind, max_pixels)
    num_plays = image.info.get("loop", 0)
    lossy = kind in (formats.JPEG, formats.AVIF)
    if kind is formats.GIF:  # It counts the repeats, and plays once by default.
        num_plays = num_plays and num_plays + 1 if "loop" in image.info else 1
        file.seek(-1, io.SEEK_END)
        if file.read() != b";":
            _note_truncation(len(pages))
    elif kind is formats.WEBP:
        file.seek(0)
        lossy = b"VP8 " in file.read()
    return Picture(pages, num_plays, lossy)


def decode(image: Image.Image) -> tuple[Array, bytes | None]:
    """Return the current frame as grey or RGB, and the profile that then applies."""
    image.load()
    profile = image.info.get("icc_profile") or None
    if image.mode in ("CMYK", "LAB"):
        note(f"It was converted from {image.mode} to sRGB.")
        return np.asarray(_to_srgb(image, profile)), None
    if image.mode == "F":
        return np.asarray(image), profile
    if image.mode.startswith("I"):
        grey = np.asarray(image).astype(np.uint16)
        if "transparency" in image.info:
            opaque = grey != image.info["transparency"]
            return np.dstack([grey, opaque * np.uint16(65535)]), profile
        return grey, profile
    is_grey = image.mode != "P" and ImageMode.getmode(image.mode).basemode == "L"
    mode = ("L" if is_grey else "RGB") + ("A" if image.has_transparency_data else "")
    return np.asarray(image if image.mode == mode else image.convert(mode)), profile


def write(
    picture: Picture,
    file: BinaryIO,
    kind: formats.PictureFormat,
    quality: int | None = None,
    **options: Any,
) -> None:
    """Encode a picture with its metadata."""
    page = picture.pages[0]
    frames = [
        Image.fromarray(frame.pixels if kind.alpha else _on_white(frame.pixels))
        for frame in picture.pages
    ]
    metadata = {
        "icc_profile": page.icc_profile,
        "exif": page.exif and MARKER + page.exif,
        "xmp": page.xmp,
        "dpi": page.dpi,
    }
    options |= {name: value for name, value in metadata.items() if value}
    if kind in _DEFAULT_QUALITY:
        options["quality"] = quality or _DEFAULT_QUALITY[kind]
    if kind is formats.JPEG:
        options |= {"subsampling": "4:4:4", **page.native.get(kind.name, {})}
        if page.iptc:
            options["extra"] = _iptc_segment(page.iptc)
    elif kind is formats.AVIF and not page.is_grey:
        options["subsampling"] = "4:4:4"
    elif kind is formats.WEBP and not picture.lossy and quality is None:
        # Without loss, the quality is the effort spent.
        options |= {"lossless": True, "exact": True, "quality": 50}
    if picture.animated:
        # The first frame of a GIF can lack the alpha that later ones have.
        if kind is formats.GIF or len({frame.mode for frame in frames}) > 1:
            frames = [frame.convert("RGBA") for frame in frames]
        options |= _animation_options(picture, kind)
        options |= {"save_all": True, "append_images": frames[1:]}
    elif kind is formats.GIF and frames[0].mode == "LA":
        frames[0] = frames[0].convert("RGBA")
    # Given a real file, Pillow overlooks a last write that a full disk cuts short.
    encoded = io.BytesIO()
    frames[0].save(encoded, kind.name, **options)
    file.write(encoded.getbuffer())


def _read_pages(
    image: Image.Image, kind: formats.Format, max_pixels: int
) -> list[Page]:
    """Decode up to the end, or up to the first frame that is damaged."""
    animated = getattr(kind, "animation", False) and getattr(
        image, "is_animated", False
    )
    indices = _animation_frames(image) if animated else _views(image)
    pages: list[Page] = []
    for index in indices:
        try:
            check_pixel_count(image.width * image.height * len(indices), max_pixels)
            image.seek(index)  # A later frame can be larger than the first.
            check_pixel_count(image.width * image.height * len(indices), max_pixels)
            pages.append(_read_page(image, animated))
        except (FileError, MemoryError, Image.DecompressionBombError):
            raise
        except Exception:  # Decoders raise every kind of error on damage.
            if not pages:
                raise
            _note_truncation(len(pages))
            break
    return pages


def _note_truncation(num_kept: int) -> None:
    note(f"It is truncated or damaged after frame {num_kept}. Any others are lost.")


def _animation_frames(image: Any) -> Sequence[int]:
    try:
        count = image.n_frames
    except (IndexError, struct.error):  # Counting ran into the end of a truncated GIF.
        count = image.tell() + 1
    # An animated PNG can start with a still that is no part of the animation.
    return range(1 if image.info.get("default_image") else 0, count)


def _views(image: Any) -> Sequence[int]:
    """List the stereo or panorama views of a JPEG file, or else the only picture."""
    if image.format == "PSD" and len(image.layers) > 1:
        note("Its layers were read as one picture.")
    kinds = enumerate(view_kinds(image), 1)
    return [image.tell(), *(i for i, kind in kinds if kind.startswith("Multi-Frame"))]


def view_kinds(image: Any) -> list[str]:
    """List what a JPEG file declares its further pictures to be."""
    entries = image.mpinfo[0xB002][1:] if image.format == "MPO" else []
    return [entry["Attribute"]["MPType"] for entry in entries]


def _iptc_segment(iptc: bytes) -> bytes:
    """Wrap IPTC records as Photoshop does in a JPEG file."""
    resource = struct.pack(">4sH2xI", b"8BIM", _IPTC_RESOURCE, len(iptc)) + iptc
    content = b"Photoshop 3.0\0" + resource + bytes(len(iptc) % 2)
    return struct.pack(">2sH", b"\xff\xed", 2 + len(content)) + content


def _read_page(image: Image.Image, animated: bool) -> Page:
    pixels, profile = decode(image)
    info = image.info
    exif, orientation = info.get("exif"), 1
    try:
        tags = image.getexif()
        orientation = int(tags.get(ExifTags.Base.Orientation, 1))
        if "Raw profile type exif" in info:
            exif = exif or tags.tobytes()
    except Exception:  # Damaged metadata is no reason to refuse the pixels.
        note(DAMAGED_EXIF)
    is_jpeg = image.format in ("JPEG", "MPO")
    comment = info.get("comment") if is_jpeg else None
    if info.get("comment") and image.format == "GIF":
        note_lost(["its comment"])
    return Page(
        pixels,
        orientation=orientation,
        duration=float(info.get("duration", 0)) if animated else None,
        icc_profile=profile,
        exif=exif or None,
        xmp=info.get("xmp") or None,
        iptc=info.get("photoshop", {}).get(_IPTC_RESOURCE),
        dpi=valid_dpi(info.get("dpi")),
        native={formats.JPEG.name: {"comment": comment}} if comment else {},
    )


def valid_dpi(dpi: tuple[float, float] | None) -> tuple[float, float] | None:
    """Return a resolution that every format can store, or None."""
    if dpi and all(1 <= value <= 65535 for value in dpi):
        return float(dpi[0]), float(dpi[1])
    return None


def _to_srgb(image: Image.Image, profile: bytes | None) -> Image.Image:
    if profile:
        from PIL import ImageCms

        with contextlib.suppress(ImageCms.PyCMSError):  # Not a profile for this mode.
            srgb = ImageCms.createProfile("sRGB")
            converted = ImageCms.profileToProfile(
                image, io.BytesIO(profile), srgb, outputMode="RGB"
            )
            assert converted is not None
            return converted
    return image.convert("RGB")


def _on_white(pixels: Array) -> Array:
    colors, alpha = split_alpha(pixels)
    if alpha is None:
        return pixels
    image = Image.fromarray(colors)
    white = Image.new(image.mode, image.size, "white")
    return np.asarray(Image.composite(image, white, Image.fromarray(alpha)))


def _animation_options(picture: Picture, kind: formats.Format) -> dict[str, Any]:
    durations = [round(page.duration or 0) for page in picture.pages]
    if kind is not formats.GIF:
        return {"duration": durations, "loop": picture.num_plays}
    clear_after_showing = 2
    options = {"duration": durations, "disposal": clear_after_showing}
    if picture.num_plays != 1:
        options["loop"] = max(picture.num_plays - 1, 0)
    return options
