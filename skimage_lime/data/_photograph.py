"""Real dark photographs, and what stands in for them offline."""

from __future__ import annotations

import warnings

import numpy as np
from PIL import Image, ImageOps
from skimage import data

from .._illumination.downsample_image import fit_shape
from .._shared.parameters import check_choice, check_flag
from .._types import Array
from ._catalog import CATALOG
from ._fetch import fetch
from ._underexpose import underexpose


def photograph(
    name: str, *, fallback: bool = False, max_size: int | None = None
) -> Array:
    """Load a real photograph that is dark, or has deep shadows.

    Each is downloaded on first use, checked against its SHA-256 and kept in the
    user's cache folder. That needs the ``data`` extra; see :doc:`/install`.

    Parameters
    ----------
    name : str
        Which photograph. Four are one garden at night, as a phone saved it, with
        its noise and JPEG blocks, at 3024 x 4032 pixels [1]_:

        - "garden_5": exposed for 1 second, and bright enough to serve as a reference.
        - "garden_7": 1/4 second, and dark.
        - "garden_8": 1/8 second, and very dark.
        - "garden_10": 1/30 second, and black but for the lamps.

        Seven are clean and small, at 576 x 576 [2]_:

        - "city": lit towers and a street under a black sky.
        - "guitar": a red guitar on a dark stage.
        - "night": a bright shop window in a dark street, in black and white.
        - "pixel": a glowing telephone on a table at dusk.
        - "prudential": unlit brick buildings below a floodlit tower.
        - "rain": a street lamp and trees in the rain.
        - "sunset": a red sky over buildings in deep shadow.

        Four are large, from 4 to 13 megapixels:

        - "bridge": steel arches in blue light [3]_.
        - "flowers": blue flowers over dark leaves [3]_.
        - "lantern": a paper lantern before a dark doorway [4]_.
        - "portrait": a woman in a black suit, in black and white [5]_.
    fallback : bool, optional
        If the photograph cannot be had, warn and return a stand-in of the same
        shape: scikit-image's ``rocket``, or another of its pictures darkened by
        `underexpose`.
    max_size : int, optional
        Reduce the photograph so that its longer side has at most this many pixels.
        Reducing averages noise away, so to study noise, crop it instead.

    Returns
    -------
    image : (M, N, 3) ndarray of uint8
        The photograph, upright and in sRGB.

    Raises
    ------
    OSError
        If the file cannot be found or downloaded, or is damaged.
    ImportError
        If a download is needed and pooch is not installed.

    Notes
    -----
    To work offline, set the environment variable ``SKIMAGE_LIME_DATADIR`` to a
    folder that holds the files, itself or in folders directly under it. Nothing is
    then downloaded or written, and pooch is not needed. The error for a missing file
    gives its name and address.

    References
    ----------
    .. [1] Copyright 2021 Eraraya Ricardo Muten, MIT licence.
           https://github.com/ericardomuten/nightmode-exposure-fusion
    .. [2] The GB82 image set, CC0. https://github.com/gianni-rosato/gb82-image-set
    .. [3] Budgie Backgrounds, CC0; the bridge is by Tony Webster.
           https://github.com/BuddiesOfBudgie/budgie-backgrounds
    .. [4] "Mr. Lee", CC0. https://github.com/elementary/wallpapers
    .. [5] Ethel Waters, by William P. Gottlieb, public domain.
           https://github.com/WordPress/community-themes

    Examples
    --------
    >>> from skimage_lime import data
    >>> data.photograph("garden_8", max_size=800).shape  # doctest: +SKIP
    (600, 800, 3)

    A wrong name gets the list of right ones:

    >>> data.photograph("noon")
    Traceback (most recent call last):
    ValueError: `name` must be one of 'city', 'night', 'pixel', 'prudential', ...
    """
    check_choice("name", name, CATALOG)
    fallback = check_flag("fallback", fallback)
    entry = CATALOG[name]
    rows, cols = entry.shape if max_size is None else fit_shape(entry.shape, max_size)
    try:
        path = fetch(entry)
    except (OSError, ImportError):
        if not fallback:
            raise
        return _stand_in(name, (cols, rows))
    with Image.open(path) as picture:
        upright = ImageOps.exif_transpose(picture).convert("RGB")
    return np.array(upright.resize((cols, rows), Image.Resampling.BOX))


def _stand_in(name: str, size: tuple[int, int]) -> Array:
    source = CATALOG[name].stand_in
    simulated = source != "rocket"  # Which is dark already.
    warnings.warn(
        f"The photograph {name!r} is not available; fallback=False tells why. Using "
        f"scikit-image's {source!r}{' in simulated darkness' if simulated else ''}.",
        stacklevel=3,
    )
    picture = Image.fromarray(getattr(data, source)()).convert("RGB")
    image = np.array(ImageOps.fit(picture, size))
    return underexpose(image, dtype=np.uint8) if simulated else image
