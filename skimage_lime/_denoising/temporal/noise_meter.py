"""Follow the noise of a video, which is measured as that of a photograph is."""

import numpy as np

from ..._shared.planes import Image
from ..._types import Float32
from ..noise.measure_noise import measure_noise
from ..noise.noise_profile import NoiseProfile

# A camera's gain changes slowly, and measuring takes as long as denoising a frame.
_FRAMES_APART = 24
# Each measurement has this weight, so that the filter's strength does not pump. One
# that differs by over the second factor is of another scene, and replaces the rest.
_WEIGHT, _OTHER_NOISE = 0.4, 1.6
# The noise is measured at once when a frame differs from the last this many times more
# than frames have lately, and by more than a grey level.
_JUMP, _FAINT, _FADE = 3.0, 1 / 255, 0.9
_SAMPLES_ACROSS = 48


class NoiseMeter:
    """The noise of recent frames."""

    def __init__(self) -> None:
        self._profile: NoiseProfile | None = None
        self._samples: Float32 | None = None
        self._usual_change = 0.0
        self._age = 0

    def read(self, frame: Image) -> NoiseProfile:
        """Return the noise to remove from the next frame."""
        self._age += 1
        jumped = self._has_jumped(frame)
        if self._profile is None:
            self._profile = measure_noise(frame)
        # A blank frame, as a fade starts with, tells nothing of those that follow.
        elif jumped or self._age >= _FRAMES_APART or not self._profile.spectra.any():
            old, new, self._age = self._profile, measure_noise(frame), 0
            low, high = sorted([old.spectra.mean(), new.spectra.mean()])
            is_other = high > _OTHER_NOISE * low and (jumped or low == 0)
            self._profile = new if is_other else old.towards(new, _WEIGHT)
        return self._profile

    def _has_jumped(self, frame: Image) -> bool:
        every = slice(None, None, max(max(frame.shape) // _SAMPLES_ACROSS, 1))
        before, self._samples = self._samples, frame.crop(every, every).read()
        if before is None:
            return False
        change, usual = float(np.abs(self._samples - before).mean()), self._usual_change
        self._usual_change = max(change, _FADE * usual)
        return change > max(_JUMP * usual, _FAINT)
