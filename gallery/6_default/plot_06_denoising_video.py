"""
Earlier frames are the best denoiser
====================================

The frames of a video show nearly the same scene, each with different noise. Their mean
is clean, but blurs whatever moves. `denoise_video` keeps a running mean, shifts it to
follow the motion, and starts afresh wherever the new frame disagrees with it.

In this simulated clip the camera pans while a ball flies through, and white noise is
added to each frame.
"""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.animation import ArtistAnimation
from skimage.draw import disk
from skimage.metrics import peak_signal_noise_ratio

import skimage_lime as lime

scene = lime.data.scene("garage").well_lit / 255
clean = [scene[170:370, left : left + 200].copy() for left in range(280, 312, 2)]
for index, frame in enumerate(clean):
    frame[disk((60 + 3 * index, 20 + 8 * index), 14)] = (0.2, 0.5, 0.8)
noisy = np.random.default_rng(0).normal(clean, 0.1).clip(0, 1)

clips = {
    "Input": noisy,
    "denoise_bm3d on each frame": [lime.denoise_bm3d(frame) for frame in noisy],
    "denoise_video": list(lime.denoise_video(noisy)),
}

fig, axes = plt.subplots(1, 3, figsize=(8, 2.95), layout="constrained")
for ax, title in zip(axes, clips, strict=True):
    ax.set(title=title, xticks=[], yticks=[])
moments = zip(*clips.values(), strict=True)
artists = [list(map(plt.Axes.imshow, axes, moment)) for moment in moments]
# In a notebook, play it with IPython.display.HTML(animation.to_jshtml()).
animation = ArtistAnimation(fig, artists, interval=120)
plt.show()

# %%
# Watch the engine. Denoised frame by frame it shimmers, since different traces of noise
# are left in each frame. On the right it is steady and gains detail, and the ball
# leaves no trail. The :term:`PSNR` says how close each frame is to the clean one.

scores = {
    title: np.array(list(map(peak_signal_noise_ratio, clean, clip)))
    for title, clip in clips.items()
}
fig, ax = plt.subplots(figsize=(6, 3), layout="constrained")
for title, curve in scores.items():
    ax.plot(curve, "o-", label=title)
ax.set(title="Closeness to the clean clip", xlabel="frame", ylabel="PSNR in dB")
ax.legend()
plt.show()

lead = scores["denoise_video"] - scores["denoise_bm3d on each frame"]
assert lead[0] < 0.5 < lead[5:].min()

# Shimmer is how much the error at one point of the scene changes between frames.
errors = np.subtract(list(clips.values()), clean)
changes = errors[:, 1:, :, :-2] - errors[:, :-1, :, 2:]
_, by_frame, by_video = np.abs(changes).mean(axis=(1, 2, 3, 4))
assert by_video < 0.7 * by_frame

# %%
# The first frame has no earlier ones to draw on, and is the least clean. Within a few
# frames `denoise_video` is ahead, and it stays there. `enhance_video` and the command
# line denoise in this way by default.
