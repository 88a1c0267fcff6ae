"""
A camera's noise is wider than a pixel
======================================

Textbook noise is *white*: each pixel has its own error, so averaging four pixels halves
it. A sensor's noise starts out so. But each photosite sees only one colour, and the
camera interpolates the other two (*demosaicing*). That spreads each error over its
neighbours, as smoothing and JPEG compression also do.

The simulated scenes have demosaiced noise, which we can isolate by subtracting the same
scene without noise.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage.metrics import peak_signal_noise_ratio
from skimage.restoration import estimate_sigma
from skimage.transform import downscale_local_mean

import skimage_lime as lime

noisy = lime.data.scene("cat", noise=1.5).dark[:288, :448] / 255
clean = lime.data.scene("cat", noise=0).dark[:288, :448] / 255
noises = {
    "White noise": np.random.default_rng(0).normal(size=clean.shape),
    "Demosaiced noise": noisy - clean,
}

sizes = [1, 2, 4, 8, 16]
left = {}
fig, ax = plt.subplots(figsize=(6, 3.2), layout="constrained")
for name, noise in noises.items():
    averaged = [downscale_local_mean(noise, (size, size, 1)).std() for size in sizes]
    left[name] = np.divide(averaged, noise.std())
    ax.plot(sizes, left[name], "o-", label=name)
ax.set(xscale="log", xlabel="side of the squares that are averaged, in pixels")
ax.set(title="Noise that is left after averaging", ylabel="share", ylim=0)
ax.set_xticks(sizes, labels=sizes)
ax.minorticks_off()
ax.legend()
plt.show()

assert np.allclose(left["White noise"], np.divide(1, sizes), rtol=0.1)
assert left["Demosaiced noise"][2] > 1.6 * left["White noise"][2]

# %%
# Squares of 4 x 4 pixels leave a quarter of the white noise, and nearly twice as much
# of the camera's. This misleads tools that assume white noise. scikit-image's
# ``estimate_sigma`` looks only at the finest detail, and reads too low.
# `estimate_noise` looks at several scales.

true = np.std(noisy - clean)
finest = estimate_sigma(noisy, channel_axis=-1, average_sigmas=True)
several = lime.estimate_noise(noisy)
print(f"True noise:     {255 * true:.1f} grey levels")
print(f"estimate_sigma: {255 * finest:.1f}")
print(f"estimate_noise: {255 * several:.1f}")
assert finest < 0.6 * true
assert abs(several - true) < abs(finest - true)

# %%
# It misleads denoisers too. Given a ``sigma``, `denoise_bm3d` is plain :term:`BM3D`,
# which takes the noise for white. Without one, it measures and filters the noise at
# several scales.


def compare(image, sigma):
    return {
        "Input": image,
        "BM3D for white noise": lime.denoise_bm3d(image, sigma),
        "The same, 3 x sigma": lime.denoise_bm3d(image, 3 * sigma),
        "Several scales (the default)": lime.denoise_bm3d(image),
    }


def show(panels, region, gain):
    _, axes = plt.subplots(2, 2, figsize=(8, 6.6), layout="constrained")
    for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
        ax.imshow(np.clip(gain * panel[region], 0, 1))
        ax.set_title(title)
        ax.set_axis_off()
    plt.show()


# sphinx_gallery_thumbnail_number = 2
results = compare(noisy, true)
scores = {name: peak_signal_noise_ratio(clean, x) for name, x in results.items()}
panels = {f"{name}: {scores[name]:.1f} dB": x for name, x in results.items()}
show(panels, np.s_[60:260, 110:360], gain=6)

as_taken, white, _, default = scores.values()
assert as_taken + 3 < white < default

# %%
# All four are brightened alike, and the titles give the :term:`PSNR` against the scene
# without noise. Even at the true noise level, BM3D for white noise leaves specks of
# colour. A larger ``sigma`` removes them, and smears the fur. The default removes them
# and keeps more of the fur.
#
# Real noise
# ----------
#
# A phone also smooths and compresses its pictures, which spreads the noise much
# further. If the photograph can be downloaded, the same comparison follows for a garden
# at night. On the tree trunk at the right, BM3D for white noise leaves blotches of
# colour. The default evens them out, along with faint real colours.

try:
    photograph = lime.data.photograph("garden_8")
except (OSError, ImportError):
    print("The real photograph could not be downloaded, so its figure is left out.")
else:
    crop = photograph[1300:2068, 2800:3568] / np.float32(255)
    show(compare(crop, lime.estimate_noise(crop)), np.s_[330:570, 400:700], gain=9)
