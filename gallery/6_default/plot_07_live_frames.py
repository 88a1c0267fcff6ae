"""
A fade stays a fade
===================

A frame in the middle of a fade looks like an underexposed photograph. Enhanced alone,
it is brightened again, and the clip drops to black all at once. `VideoEnhancer`
remembers the frames before, and lets the result follow the light.

It takes one frame and returns one, so it fits into a camera's loop. A bad frame raises
a ``ValueError``, and the loop can go on. Here a simulated clip fades out and in.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage import data

import skimage_lime as lime

scene = data.coffee()[::3, ::3] / 3
light = np.interp(np.arange(60), [5, 25, 30, 50], [1, 0, 0, 1])
frames = [np.rint(scene * level).astype(np.uint8) for level in light]

enhancer, steady = lime.VideoEnhancer(dtype=np.uint8), []
for frame in [*frames[:40], None, *frames[40:]]:  # The camera drops a frame.
    try:
        steady.append(enhancer(frame))
    except ValueError:
        continue
alone = [lime.auto_enhance(frame, dtype=np.uint8) for frame in frames]

clips = {"Input": frames, "Each alone": alone, "VideoEnhancer": steady}
shown = [5, 10, 15, 20, 23]
fig = plt.figure(figsize=(8, 5.8), layout="constrained")
top, bottom = fig.subfigures(2, 1, height_ratios=[3, 2])
curves = bottom.subplots()
for row, (title, clip) in zip(top.subplots(3, 5), clips.items(), strict=True):
    for ax, index in zip(row, shown, strict=True):
        ax.imshow(clip[index])
        ax.set(xticks=[], yticks=[], title=f"frame {index}" * (clip is frames))
    row[0].set_ylabel(title, fontsize="small")
    curves.plot(np.mean(clip, axis=(1, 2, 3)), label=title)
curves.set(xlabel="frame", ylabel="mean level")
fig.legend(loc="outside lower center", ncols=3)
plt.show()

# %%
# The middle row stays bright until almost no picture is left. The bottom row is as
# bright at the start, falls in every frame of the fade, and returns to where it was.

levels = np.mean(steady, axis=(1, 2, 3))
assert (np.diff(levels[5:26]) < 0).all()
assert abs(levels[-1] - levels[0]) < 5
assert alone[20].mean() > 1.5 * levels[20]
