"""
To darken a washed-out picture, brighten its negative
=====================================================

The negative of an over-exposed picture is under-exposed. So enhancing the negative and
inverting the result pulls down what was too bright. This runs the observation of the
LIME paper's Fig. 2 backwards: it is dehazing, with white haze. The washed-out picture
here is simulated.
"""

import matplotlib.pyplot as plt
from skimage.data import stereo_motorcycle

import skimage_lime as lime

truth = stereo_motorcycle()[0] / 255
clearness = lime.data.light_field(truth.shape[:2], low=0.25, high=0.6, rng=4)
washed_out = 1 - lime.data.underexpose(1 - truth, clearness, shot_noise=0.003)

negative = lime.lime_enhance(1 - washed_out, gamma=0.6)

panels = {
    "1. Washed out (simulated)": washed_out,
    "2. Its negative": 1 - washed_out,
    "3. The negative, enhanced": negative,
    "4. Inverted back": 1 - negative,
}
fig, axes = plt.subplots(2, 2, figsize=(8, 5.9), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# The blacks and the red of the tank come back. A gamma below the default keeps the
# shadows from clipping. Anything that the camera clipped to pure white is lost, just as
# pure black is in a dark photograph.
