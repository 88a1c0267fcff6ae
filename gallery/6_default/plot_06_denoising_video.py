"""
Earlier frames are the best denoiser
====================================

The frames of a video show nearly the same scene, each with other noise. Their mean is
clean, but blurs whatever moves. `denoise_video` moves its running mean along with the
scene, and starts afresh wherever the new frame disagrees with it.

This clip pans over a photograph while a ball flies through, and has noise added.
"""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.animation import ArtistAnimation
from skimage.draw import disk
from skimage.metrics import peak_signal_noise_ratio

import skimage_lime as lime

scene = np.sqrt(lime.data.photograph("prudential", fallback=True) / 255)
clean = [scene[330:530, left : left + 200].copy() for left in range(150, 190, 2)]
for index, frame in enumerate(clean):
    frame[disk((60 + 3 * index, 20 + 8 * index), 14)] = (0.8, 0.5, 0.2)
noisy = np.random.default_rng(0).normal(clean, 0.08).clip(0, 1)

clips = {
    "Noisy": noisy,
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
# Watch the walls. Denoised frame by frame they crawl, since each frame keeps other
# remains of its noise. On the right they stand still and gain detail, and the ball
# leaves no trail. The curves show how close each frame is to the clean one.

fig, ax = plt.subplots(figsize=(6, 3), layout="constrained")
for title, clip in list(clips.items())[1:]:
    ax.plot(list(map(peak_signal_noise_ratio, clean, clip)), "o-", label=title)
ax.set(xlabel="frame", ylabel="PSNR in dB (higher is closer)", xticks=range(0, 20, 5))
ax.legend()
plt.show()

# %%
# The first frame has no earlier ones to draw on. `enhance_video` and the command
# denoise in this way by default.
