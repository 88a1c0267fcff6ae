"""What the user asked to be done with each file."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:  # The command's help needs no NumPy.
    from .meter_box import MeterBox

# The largest phone cameras take 200 million.
MAX_PIXELS = 250_000_000


@dataclass(frozen=True)
class FileOptions:
    """The options that travel with each job, to a thread or another machine.

    Attributes
    ----------
    method : {"auto", "lime", "pbs"} or callable
        The pipeline, or a user's estimate.
    parameters : dict
        Those of its keywords that the user gave.
    black_level : float
        The value of black.
    white_level : float or None
        The value of white, if it is not the usual one for the type.
    temporal_weight : float or None
        How strongly a video's map is tied to that of the frame before.
    quality : int or None
        The quality of lossy pictures, if it is not the format's default.
    max_pixels : int
        The most pixels that a picture, or a frame of a video, may have.
    existing : {"refuse", "overwrite", "skip"}
        What to do about an output that is already there.
    meter : MeterBox or None
        The part of each picture to meter, if not all.
    """

    method: str | Callable[..., Any]
    parameters: dict[str, Any]
    black_level: float
    white_level: float | None
    temporal_weight: float | None
    quality: int | None
    max_pixels: int
    existing: Literal["refuse", "overwrite", "skip"]
    meter: "MeterBox | None" = None

    @property
    def overwrite(self) -> bool:
        """Whether existing outputs are replaced."""
        return self.existing == "overwrite"
