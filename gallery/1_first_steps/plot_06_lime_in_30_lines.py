r"""
Lesson 6: LIME in 30 lines
==========================

LIME needs nothing but NumPy and SciPy. Its one hard step is the smoothing, and the
paper's *sped-up solver* turns that into a system of linear equations. We derive the
system, write the whole method, and check it against `lime_enhance`.

From Eq. 8 to Eq. 19
--------------------

Lay the map's rows end to end as a vector :math:`t`, and the first guess as
:math:`\hat t`. Taking the difference to the next pixel in the direction :math:`d` is
then a sparse matrix :math:`D_d`, with a -1 and a 1 in each row. With :math:`i` running
over the pixels, Eq. 8 asks for the least value of

.. math:: \| t - \hat t \|^2 + \alpha \sum_{d, i} W_{d,i} \, | (D_d t)_i |

**Write each absolute value as a square.** An absolute value has no derivative at 0, so
we cannot just set the gradient to zero. But for a small :math:`\epsilon` (Eq. 17),

.. math:: |x| \approx \frac{x^2}{|x| + \epsilon}

**Freeze the denominator.** It still holds the unknown map, so we put the guess there
in its place. This is the real approximation, and it changes the answer. All that is
now constant goes into one *coupling* for each pair of neighbours,

.. math:: w_{d,i} = \frac{\alpha \, W_{d,i}}{| (D_d \hat t)_i | + \epsilon}

and only squares are left (Eq. 18):

.. math:: \| t - \hat t \|^2 + \sum_{d, i} w_{d,i} \, (D_d t)_i^2

**Set the gradient to zero.** The gradient in :math:`t` is

.. math:: 2 (t - \hat t) + 2 \sum_d D_d^\top \mathrm{diag}(w_d) \, D_d \, t

and it vanishes where (Eq. 19)

.. math:: \Big( I + \sum_d D_d^\top \mathrm{diag}(w_d) \, D_d \Big) \, t = \hat t

The matrix is symmetric and positive definite, so there is exactly one solution. Each
row ties a pixel to its four neighbours. The paper prints Eq. 19 without :math:`\alpha`,
which is a slip, and gives no value for :math:`\epsilon`. We use 0.01 here, and 0.001 in
the other two denominators.

The code
--------
"""

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.linalg import spsolve


def difference_matrix(n):
    """Return D, with (D @ x)[i] = x[i + 1] - x[i], and 0 for the last i."""
    return sparse.diags([np.append(-np.ones(n - 1), 0), np.ones(n - 1)], [0, 1])


def my_lime(image, alpha=0.15, sigma=2, gamma=0.8):
    """Enhance an RGB image of floats from 0 to 1. Return the result and the map."""
    rows, cols, _ = image.shape
    guess = image.max(axis=-1).ravel()  # Eq. 2
    down = sparse.kron(difference_matrix(rows), sparse.identity(cols))
    across = sparse.kron(sparse.identity(rows), difference_matrix(cols))

    matrix = sparse.identity(rows * cols)
    for D in down, across:
        steps = D @ guess
        averaged = ndimage.gaussian_filter(steps.reshape(rows, cols), sigma).ravel()
        weights = 1 / (np.abs(averaged) + 0.001)  # Eq. 22
        couplings = alpha * weights / (np.abs(steps) + 0.01)  # Eq. 18
        matrix = matrix + D.T @ sparse.diags(couplings) @ D
    illumination = spsolve(matrix.tocsc(), guess).reshape(rows, cols)  # Eq. 19

    divisor = np.minimum(illumination + 0.001, 1) ** gamma
    enhanced = image / divisor[..., np.newaxis]  # Eq. 3
    return np.clip(enhanced, 0, 1), illumination


# %%
# Is it the same?
# ---------------
#
# We try it on a simulated dark scene, at half size to keep the direct solve quick. No
# value differs from that of `lime_enhance` by as much as half a grey level in 255.

import matplotlib.pyplot as plt

import skimage_lime as lime

dark, _, light = lime.data.scene("cafe")
image, light = dark[::2, ::2] / 255, light[::2, ::2]

mine, illumination = my_lime(image)
theirs = lime.lime_enhance(image)

difference = 255 * np.abs(mine - theirs).max()
print(f"Largest difference: {difference:.3f} grey levels")
assert difference < 0.5

panels = {"Input (simulated)": image, "my_lime": mine, "lime_enhance": theirs}
maps = {
    "True light": light,
    "Map of my_lime": illumination,
    "Map of lime_enhance": lime.lime_illumination(image),
}
fig, axes = plt.subplots(2, 3, figsize=(8, 3.9), layout="constrained")
for ax, (title, panel) in zip(axes.flat, (panels | maps).items(), strict=True):
    shown = ax.imshow(panel, cmap="gray", vmin=0, vmax=0.6)
    ax.set_title(title)
    ax.set_axis_off()
fig.colorbar(shown, ax=axes[1], label="light", shrink=0.85)
plt.show()

# %%
# The two maps agree with each other. Both are darker than the true light, and show the
# outline of the cup, for the reason given in lesson 4.
#
# The package solves the same system by conjugate gradients, with :term:`multigrid` as
# the preconditioner. Its time and memory grow in proportion to the pixels, while those
# of ``spsolve`` grow faster. It stops just short of the exact solution, which explains
# the small difference.
#
# Exercises
# ---------
#
# 1. Time ``my_lime`` and `lime_enhance` at a quarter, half and full size. Call each
#    once beforehand, since `lime_enhance` compiles on first use.
# 2. Unfreeze the denominator. Compute the couplings again from ``D @ t``, where ``t``
#    is the map just found, and solve again, ten times over. Keep the weights, lower
#    the 0.01 to 0.0001, and halve the couplings, so that the square has the *slope* of
#    the absolute value. This is iteratively reweighted least squares. Compare the map
#    with ``lime_illumination(image, solver="exact")``, which minimises Eq. 8 itself.
