r"""
Report Figs. 4 to 6: The bilateral filter trades noise for blur
===============================================================

The report replaces LIME's denoiser, :term:`BM3D`, with the bilateral filter. This
averages each pixel with those that are near it (within about :math:`\sigma_s` pixels)
and like it (within about :math:`\sigma_r` in colour). The scene is simulated, so we
also have it without noise. Each panel gives its :term:`PSNR` against that: more
decibels are better.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage.metrics import peak_signal_noise_ratio

import skimage_lime as lime

crop = np.s_[70:210, 120:260]
image = lime.data.scene("cat", noise=2).dark[crop]
illumination = lime.lime_illumination(image)
enhanced = lime.apply_illumination(image, illumination)
noiseless = lime.data.scene("cat", noise=0).dark[crop]
target = lime.apply_illumination(noiseless, illumination)


def bilateral(image, sigma_s, sigma_r):
    """Eq. 34 of the report."""
    reach = round(2 * sigma_s)
    padded = np.pad(image, [(reach, reach), (reach, reach), (0, 0)], mode="edge")
    total = total_weight = 0
    for row, col in np.ndindex(2 * reach + 1, 2 * reach + 1):
        neighbor = padded[row : row + image.shape[0], col : col + image.shape[1]]
        far = ((row - reach) ** 2 + (col - reach) ** 2) / sigma_s**2
        unlike = np.mean((neighbor - image) ** 2, axis=-1, keepdims=True) / sigma_r**2
        weight = np.exp(-(far + unlike) / 2)
        total, total_weight = total + weight * neighbor, total_weight + weight
    return total / total_weight


def psnr(result):
    return peak_signal_noise_ratio(target, result.astype(target.dtype), data_range=1)


widths, spreads = [0.5, 1.5, 3.5, 5.5], [0.01, 0.1, 1, 100]
by_width = [bilateral(enhanced, width, 0.15) for width in widths]
by_spread = [bilateral(enhanced, 1.5, spread) for spread in spreads]
titles = [rf"$\sigma_s$ = {width}" for width in widths]
titles += [rf"$\sigma_r$ = {spread}" for spread in spreads]

fig, axes = plt.subplots(2, 4, figsize=(8, 4.5), layout="constrained")
for ax, title, result in zip(axes.flat, titles, by_width + by_spread, strict=True):
    ax.imshow(result.clip(0, 1))
    ax.set_title(f"{title}: {psnr(result):.1f} dB", size="medium")
axes[0, 0].set_ylabel(r"$\sigma_r$ = 0.15")
axes[1, 0].set_ylabel(r"$\sigma_s$ = 1.5")
plt.setp(axes, xticks=[], yticks=[])
plt.show()

assert psnr(by_width[2]) > max(psnr(by_width[0]), psnr(by_width[-1]))
assert abs(psnr(by_spread[0]) - psnr(enhanced)) < 0.5
assert np.abs(by_spread[2] - by_spread[3]).mean() < 0.002

# %%
# In the top row, a wider window removes more noise, and then the fur. In the bottom
# row, a :math:`\sigma_r` far below the noise level finds no two pixels alike, and
# nothing happens. From 1 upwards all are alike, and the filter is a Gaussian blur.
#
# Against BM3D
# ------------
#
# In heavy noise, the bilateral filter cannot tell which pixels are alike. BM3D compares
# whole blocks, which noise disguises far less, and filters the similar ones together.
# `recompose_denoise` takes either by name, and sets its strength from the noise.

results = {"LIME alone": enhanced}
for title, denoiser in {"Bilateral": "bilateral", "BM3D": "bm3d"}.items():
    results[title] = lime.recompose_denoise(
        enhanced, illumination, denoiser=denoiser, chroma=True
    )
panels = {"Input": image}
panels |= {
    f"{title}: {psnr(result):.1f} dB": result for title, result in results.items()
}

fig, axes = plt.subplots(2, 2, figsize=(6, 6.4), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

assert psnr(results["BM3D"]) > psnr(results["Bilateral"]) > psnr(enhanced)

# %%
# The bilateral filter softens the grain and leaves coloured mottle. BM3D clears both
# and scores higher, though it smooths the finest fur away. The report settles for the
# bilateral filter because its BM3D was slow.
