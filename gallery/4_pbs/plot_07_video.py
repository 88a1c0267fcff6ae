"""
Frames enhanced one by one flicker
==================================

*Mirrors Fig. 12 of the PBS paper.*

Each frame has its own noise, so it gets a slightly different map, and the gain turns
that into flicker. The paper ties each map to the one before (Eq. 16). By default,
`enhance_video` instead averages the map over time wherever the scene is still, and lets
it follow at once where something moves.

The clip is simulated: a ball rolls through a dark, noisy scene.
"""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.animation import ArtistAnimation
from skimage.data import stereo_motorcycle
from skimage.draw import disk

import skimage_lime as lime

scene = lime.downsample_image(stereo_motorcycle()[0], max_size=240)
light = lime.data.light_field(scene.shape[:2], low=0.08, high=0.3, rng=4)

frames = []
for index in range(24):
    picture = scene.copy()
    picture[disk((145, 10 * index), 12, shape=light.shape)] = (1, 0.9, 0.3)
    frames.append(lime.data.underexpose(picture, light, read_noise=0.01, rng=index))

weights = {"Each frame alone": 0, "The paper's weight, 0.1": 0.1, "Default": None}
clips = {
    title: np.stack([*lime.enhance_video(frames, method="pbs", temporal_weight=weight)])
    for title, weight in weights.items()
}

fig, axes = plt.subplots(1, 2, figsize=(8, 3), layout="constrained")
for ax, title in zip(axes, ["Input (simulated)", "enhance_video"], strict=True):
    ax.set_title(title)
    ax.set_axis_off()
artists = [
    [axes[0].imshow(before), axes[1].imshow(after)]
    for before, after in zip(frames, clips["Default"], strict=True)
]
# In a notebook, play it with IPython.display.HTML(animation.to_jshtml()).
animation = ArtistAnimation(fig, artists, interval=100)
plt.show()

# %%
# The ball leaves no trail. To measure flicker apart from noise, we take each pixel's
# gain, the result over the input, and see how much it changes from frame to frame. The
# ball never enters the rows shown.

before = np.stack(frames)[:, :125].sum(axis=-1).clip(min=1e-6)

fig, axes = plt.subplots(1, 3, figsize=(8, 2.7), layout="constrained")
for ax, (title, clip) in zip(axes, clips.items(), strict=True):
    gain = clip[:, :125].sum(axis=-1).clip(min=1e-6) / before
    flicker = 100 * np.median(np.abs(np.diff(np.log(gain), axis=0)), axis=0)
    heat = ax.imshow(
        flicker.clip(min=0.01), cmap="magma", norm="log", vmin=0.01, vmax=5
    )
    ax.set_title(f"{title}\nmean {flicker.mean():.2f} %")
    ax.set_axis_off()
fig.colorbar(heat, ax=axes, location="bottom", aspect=50, label="change of gain in %")
plt.show()

# %%
# The paper's weight is light beside the pull of each new frame, and changes little. The
# default removes most of the flicker. The bright patches are where the colour
# constraint holds the result just under white, and so must follow the noise. It is the
# map that is steadied and not the picture, so the grain remains; ``denoise=True`` is
# for that.
