r"""
Lesson 7: Algorithm 1, equation by equation
===========================================

Lesson 6 replaced Eq. 8 by an easier problem. The paper's Algorithm 1 works on Eq. 8
itself, by the augmented Lagrangian method (:term:`ALM`). It splits the problem into two
that each have a formula for their solution, and takes turns between them. Here
:math:`\nabla T` holds the differences in both directions, and products of arrays are
taken element by element.

**Split.** The absolute values are hard only because each ties two pixels together. So
give the differences a name of their own, :math:`G` (Eq. 9):

.. math::

   \min_{T, G} \; \| T - \hat T \|^2 + \alpha \| W G \|_1
   \quad \text{with} \quad \nabla T = G

**Charge for breaking the constraint.** Drop it, and add two terms in its place
(Eq. 10):

.. math::

   \frac{\mu}{2} \| \nabla T - G \|^2 + \langle Z, \nabla T - G \rangle

The number :math:`\mu` is the *penalty*. The array :math:`Z` is the *Lagrange
multiplier*, a price on each difference, and :math:`\langle \cdot, \cdot \rangle` sums
the products. Then repeat three steps.

**Step 1: the best map for this G.** The terms that hold :math:`T` are (Eq. 11)

.. math::

   \| T - \hat T \|^2 + \frac{\mu}{2} \| \nabla T - G \|^2 + \langle Z, \nabla T \rangle

This is least squares, and its gradient is zero where (Eq. 12)

.. math:: (2 + \mu \nabla^\top \nabla) \, T = 2 \hat T + \nabla^\top (\mu G - Z)

Unlike Eq. 19, this has no weights, so it treats every pixel alike. A cosine transform
:math:`C` then turns :math:`\nabla^\top \nabla` into one factor :math:`\lambda` for each
frequency, and solving into a division (Eq. 13):

.. math::

   T = C^{-1} \frac{C (2 \hat T + \nabla^\top (\mu G - Z))}{2 + \mu \lambda}

The paper uses a Fourier transform, which makes opposite borders neighbours. The cosine
transform does not.

**Step 2: the best G for this map.** With the square completed, the terms that hold
:math:`G` are (Eq. 14)

.. math:: \alpha \| W G \|_1 + \frac{\mu}{2} \| G - X \|^2, \quad X = \nabla T + Z / \mu

Each element is now a problem of its own. Its solution moves :math:`X` towards zero by a
fixed amount, and stops there. This is *shrinkage*, or soft thresholding (Eq. 15):

.. math:: G = \mathrm{sign}(X) \, \max(|X| - \alpha W / \mu, \, 0)

**Step 3: raise the price** where the two still disagree, and raise the penalty by a
factor :math:`\rho` (Eq. 16):

.. math:: Z \leftarrow Z + \mu (\nabla T - G), \quad \mu \leftarrow \rho \mu

The paper stops once :math:`\| \nabla T - G \| \le 10^{-5} \| \hat T \|`, or after 60
rounds. It gives no values for :math:`\mu` and :math:`\rho`, so these are ours.
"""

import numpy as np
from scipy.fft import dctn, idctn


def grad(T):
    """Return the differences down and across, which are 0 at the far borders."""
    return np.stack([np.diff(T, axis=0, append=T[-1:]), np.diff(T, append=T[:, -1:])])


def grad_transposed(G):
    """Apply the transpose of grad, to an array that is 0 at those borders."""
    return -np.diff(G[0], axis=0, prepend=0) - np.diff(G[1], prepend=0)


def algorithm_1(guess, W, alpha=0.15, mu=0.5, rho=1.35, max_num_iter=60):
    """Yield the map after each round."""
    down, across = (2 - 2 * np.cos(np.pi * np.arange(n) / n) for n in guess.shape)
    factors = down[:, np.newaxis] + across  # The eigenvalues, lambda
    G, Z = np.zeros_like(W), np.zeros_like(W)
    for _ in range(max_num_iter):
        right_side = 2 * guess + grad_transposed(mu * G - Z)  # Eq. 12
        T = idctn(dctn(right_side) / (2 + mu * factors))  # Eq. 13
        X = grad(T) + Z / mu
        G = np.sign(X) * np.maximum(np.abs(X) - alpha * W / mu, 0)  # Eq. 15
        mismatch = grad(T) - G
        Z, mu = Z + mu * mismatch, rho * mu  # Eq. 16
        yield T
        if np.linalg.norm(mismatch) <= 1e-5 * np.linalg.norm(guess):
            break


# %%
# Is it the same?
# ---------------
#
# This is what ``solver="alm"`` does. We check that on a simulated scene, at half size.

import matplotlib.pyplot as plt

import skimage_lime as lime

dark, _, light = lime.data.scene("launch")
image, light = dark[::2, ::2], light[::2, ::2]
guess = lime.initial_illumination(image)
W = lime.rtv_weights(guess)

maps = list(algorithm_1(guess, W))
difference = np.abs(maps[-1] - lime.refine_illumination(guess, W, solver="alm")).max()
print(f"{len(maps)} rounds; largest difference: {difference:.0e}")
assert difference < 1e-6

best = lime.refine_illumination(guess, W, solver="exact")
panels = {
    "Input (simulated)": image,
    "True light": light,
    "Round 1": maps[0],
    "Round 10": maps[9],
    f"Round {len(maps)}, the last": maps[-1],
    'solver="exact"': best,
}
fig, axes = plt.subplots(2, 3, figsize=(8, 3.9), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    shown = ax.imshow(panel, cmap="gray", vmin=0, vmax=1)
    ax.set_title(title)
    ax.set_axis_off()
fig.colorbar(shown, ax=axes, label="light", shrink=0.85)
plt.show()

# %%
# At first the threshold :math:`\alpha W / \mu` is so high that :math:`G` stays 0, and
# the rounds only blur the guess. As :math:`\mu` grows, steps return where the weights
# are low. The map ends as level regions with sharp borders, which is typical of total
# variation. It is below the true light, since this sky is dark blue even in full light.
#
# Does it reach the minimum?
# --------------------------
#
# Not quite. The growing penalty forces :math:`\nabla T` and :math:`G` to agree, and so
# meets the stopping rule, but it also stops the map from changing. ``solver="exact"``
# finds the true minimum, so we can measure what is left.


def objective(T):
    return np.sum((T - guess) ** 2) + 0.15 * np.sum(W * np.abs(grad(T)))  # Eq. 8


least = objective(best)
slower = algorithm_1(guess, W, rho=1.1, max_num_iter=200)
fig, ax = plt.subplots(figsize=(8, 3), layout="constrained")
excess = {}
for rho, run in [(1.35, maps), (1.1, slower)]:
    excess[rho] = [100 * (objective(T) / least - 1) for T in run]
    ax.semilogy(range(1, len(excess[rho]) + 1), excess[rho], label=f"rho={rho}")
ax.set(title="How far Eq. 8 is above its minimum", xlabel="round", ylabel="per cent")
ax.legend()
plt.show()

assert 0 < excess[1.1][-1] < excess[1.35][-1]
assert len(excess[1.1]) > 2 * len(excess[1.35])

# %%
# Both runs stop above the minimum. A penalty that grows more slowly ends closer to
# it, and takes more than twice as many rounds.
#
# Exercises
# ---------
#
# 1. Derive Eq. 15. Minimise :math:`a |g| + (g - x)^2 / 2` over one number :math:`g`,
#    taking :math:`g > 0`, :math:`g < 0` and :math:`g = 0` in turn.
# 2. Use the paper's borders. Write both differences with ``np.roll``, use ``fft2`` and
#    the real part of ``ifft2``, and change ``np.pi`` to ``2 * np.pi``. What do the
#    lamps at the bottom now do to the top of the map?
