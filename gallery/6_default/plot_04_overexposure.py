"""
Bring back what is over-exposed
===============================

A camera compresses its brightest tones, so too long an exposure leaves a picture
pale and flat. `recover_highlights` spreads those tones out again. It darkens the whole
picture if all of it is too bright, and otherwise only large pale parts. Both inputs
here are simulated, with a tone curve.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage.data import stereo_motorcycle

import skimage_lime as lime

truth = stereo_motorcycle()[0] / 255
washed_out = truth**0.35
recovered = lime.recover_highlights(washed_out)

# %%
# A scene can be too bright in one place and too dark in another. With
# ``highlights=True``, `auto_enhance` corrects both. On the command line that is
# ``--highlights``.

in_sun = np.clip(np.linspace(2.5, -1.5, truth.shape[1]), 0, 1)[:, np.newaxis]
mixed = in_sun * washed_out + (1 - in_sun) * 0.2 * truth
balanced = lime.auto_enhance(mixed, highlights=True)

panels = {
    "Over-exposed (simulated)": washed_out,
    "recover_highlights": recovered,
    "Sun and shade (simulated)": mixed,
    "auto_enhance(highlights=True)": balanced,
}
fig, axes = plt.subplots(2, 2, figsize=(8, 5.9), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

errors = [np.abs(panel - truth).mean() for panel in panels.values()]
assert errors[1] < 0.7 * errors[0]
assert errors[3] < 0.7 * errors[2]

# %%
# Both results are nearer to the original photograph. The floor regains its texture, and
# the tyres are darker. Anything that the camera clipped to pure white stays white,
# since it holds nothing to recover.
