r"""
PBS Fig. 12: Tying each map to the last trades jitter for lag
=============================================================

Each frame of a video has new noise, so it gets a slightly different
:term:`illumination map`, even where nothing moves. The paper calls this jitter. Its
cure (Eq. 16) is one more term in the cost of the map :math:`S^t` of frame :math:`t`:

.. math:: E(S^t) + \mu \sum_p \left(S^t_p - S^{t-1}_p\right)^2

:math:`E` is PBS's cost for a still picture, and the sum runs over the pixels. The
weight :math:`\mu` is ``temporal_weight`` in `enhance_video`, and the paper sets it to
0.1.

Our clip is simulated: a dark cat, new noise in each frame, and the beam of a torch that
sweeps across the top.
"""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.animation import ArtistAnimation

import skimage_lime as lime

crop = np.s_[40:280, 60:380]
rows, cols = np.ogrid[:240, :320]
frames, lights = [], []
for index in range(12):
    dim, lit = (lime.data.scene("cat", stops=stops, rng=index) for stops in (-1, 3))
    beam = np.hypot(rows - 65, cols - 25 - 25 * index) < 45
    frame = np.where(beam[..., np.newaxis], lit.dark[crop], dim.dark[crop])
    frames.append(frame.clip(1) / 255)  # No zeros, since we divide by these below.
    lights.append(np.where(beam, lit.light[crop], dim.light[crop]))

weights = {"Weight 0": 0, "Weight 0.1": 0.1, "Weight 4": 4, "Default": None}
clips = {
    title: np.stack([*lime.enhance_video(frames, method="pbs", temporal_weight=weight)])
    for title, weight in weights.items()
}

fig, axes = plt.subplots(2, 4, figsize=(8, 3.3), layout="constrained")
for (top, bottom), index in zip(axes.T, [1, 4, 7, 10], strict=True):
    top.imshow(frames[index])
    top.set_title(f"Frame {index}")
    bottom.imshow(clips["Weight 0.1"][index])
axes[0, 0].set_ylabel("Input", size="large")
axes[1, 0].set_ylabel("PBS, weight 0.1", size="large")
plt.setp(axes, xticks=[], yticks=[])
plt.show()

# %%
# That is the paper's figure. To see what the weight does, we compare it with 0, which
# enhances each frame alone, and with a large one. We also run the default,
# ``temporal_weight=None``, which is not in the paper: it averages the maps over time
# where the scene is still, and takes the new map where something moves.
#
# A result is its frame divided by :math:`S^{0.6}`, so we can recover the maps from it.

brightness = np.sum(frames, axis=-1)
maps = {
    title: (brightness / clip.sum(axis=-1)) ** (1 / 0.6)
    for title, clip in clips.items()
}

fig, axes = plt.subplots(2, 3, figsize=(8, 4.1), layout="constrained")
movies = {"Input": frames, "True light": lights} | maps
for ax, title in zip(axes.flat, movies, strict=True):
    ax.set_title(f"Map: {title.lower()}" if title in maps else title)
    ax.set_axis_off()
artists = [
    [
        ax.imshow(frame, cmap="gray", vmin=0, vmax=0.25)
        for ax, frame in zip(axes.flat, moment, strict=True)
    ]
    for moment in zip(*movies.values(), strict=True)
]
fig.colorbar(artists[0][-1], ax=axes, extend="max")
# In a notebook, play it with IPython.display.HTML(animation.to_jshtml()).
animation = ArtistAnimation(fig, artists, interval=250)
plt.show()

# %%
# Every map is darker than the true light, as it also holds the shade of the fur. At
# weight 4 the map lags: it is slow to rise inside the beam, and a glow trails it.
#
# Jitter is too faint to see here, so we measure it: the median change of the map
# between frames, in the lower part, which the beam never reaches. For lag we take the
# results' mean difference from those of weight 0, along the beam's path.

jitter, lag = {}, {}
for title, clip in clips.items():
    change = np.diff(np.log(maps[title][4:, 150:]), axis=0)
    jitter[title] = 100 * np.median(np.abs(change))
    lag[title] = 255 * np.abs(clip - clips["Weight 0"])[4:, 20:110].mean()

fig, (left, right) = plt.subplots(
    1, 2, figsize=(8, 2.2), sharey=True, layout="constrained"
)
left.barh(list(jitter), jitter.values())
left.set(title="Jitter", xlabel="change of the map, %")
right.barh(list(lag), lag.values())
right.set(title="Lag", xlabel="grey levels")
left.invert_yaxis()
plt.show()

# %%
# The paper's weight changes little either way. A large one removes more jitter, and
# pays in lag. The default has the least jitter, with less lag than the large weight,
# because it averages only where nothing moves.

assert (
    jitter["Default"] < jitter["Weight 4"] < jitter["Weight 0.1"] < jitter["Weight 0"]
)
assert max(lag["Weight 0.1"], lag["Default"]) < lag["Weight 4"]
