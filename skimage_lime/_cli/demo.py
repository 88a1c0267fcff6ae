"""Draw a very dark picture beside what the command's defaults make of it."""

import os
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont, PngImagePlugin

import skimage_lime

from .._files import atomic
from .._files.errors import FileError
from .._types import Array
from .arguments import Request
from .console import PROGRAM, Console
from .libraries import announcing_compilation
from .options import UsageError

FILE_NAME = "skimage-lime-demo.png"
# Stored in the picture, so that a second run may replace it, and no other file.
_SIGNATURE = f"{PROGRAM} --demo"
_MARGIN = 12
_FONT_SIZE = 24


def run_demo(request: Request, console: Console) -> bool:
    """Write the picture, and say where it is."""
    naming = request.naming
    target = (naming.file or (naming.folder or Path()) / FILE_NAME).absolute()
    if target.suffix.lower() != ".png":
        raise UsageError("The demo is a PNG picture. End -o with .png.")
    overwrite = request.settings.overwrite or _is_demo(target)
    if os.path.lexists(target) and not overwrite:
        raise FileError(f"{target} is not an earlier demo. Pass -o or --overwrite.")

    with announcing_compilation(console):
        before = skimage_lime.data.scene("garage", stops=-1).dark
        after = skimage_lime.auto_enhance(before, dtype=np.uint8)
    sheet = _draw_panels({"Before (in simulated darkness)": before, "After": after})
    text = PngImagePlugin.PngInfo()
    text.add_text("Software", _SIGNATURE)
    with (
        atomic.writing(target, overwrite=overwrite) as file,
        atomic.explaining(target),
    ):
        sheet.save(file, "PNG", pnginfo=text)
    console.say(f"Wrote {target}")
    return True


def _is_demo(path: Path) -> bool:
    try:
        with Image.open(path, formats=["PNG"]) as image:
            return bool(image.info.get("Software") == _SIGNATURE)
    except OSError:
        return False


def _draw_panels(panels: dict[str, Array]) -> Image.Image:
    """Set pictures of one size in a row, each under its label."""
    height, width = next(iter(panels.values())).shape[:2]
    top = _FONT_SIZE + 2 * _MARGIN
    size = (len(panels) * (width + _MARGIN) + _MARGIN, top + height + _MARGIN)
    sheet = Image.new("RGB", size, "white")
    pen = ImageDraw.Draw(sheet)
    font = ImageFont.load_default(_FONT_SIZE)
    for index, (label, pixels) in enumerate(panels.items()):
        left = _MARGIN + index * (width + _MARGIN)
        pen.text((left, _MARGIN - 2), label, fill="black", font=font)
        sheet.paste(Image.fromarray(pixels), (left, top))
    return sheet
