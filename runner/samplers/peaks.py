"""Finding the posterior's peaks and their shapes, so that a mode which the particles lost is not missed."""

import numpy as np

from .mixture import Mixture
from .target import Target

STRIDES = np.array([3.0, 1.0, 0.3, 0.05])  # multiples of the quasi-Newton step that are tried at once
DELTA = 1e-4  # of a finite difference, in a climber's own units
PATIENCE = 4  # steps running that gain next to nothing, after which a climber stops
NEGLIGIBLE = 12.0  # a peak this far below the best in log mass is dropped


def scout(target: Target, z: np.ndarray, roots: np.ndarray) -> tuple[np.ndarray, ...]:
    """Climb the posterior from every row of z. Gives the ends, their heights and their rough shapes.

    This is BFGS with all climbers in one batch, which SciPy cannot do. Each one's inverse Hessian is kept
    as root @ root.T, and slopes are taken along the columns of root, so sharp peaks need no special care.
    """
    z, roots = z.copy(), roots.copy()
    heights = target.log_posterior(z)
    slopes = _slopes(target, z, heights, roots)
    stalls = np.where(np.isfinite(heights), 0, PATIENCE)
    for _ in range(40 + target.dim**2 // 2):
        if not len(going := np.flatnonzero(stalls < PATIENCE)):
            break
        rows, root, slope = np.arange(len(going)), roots[going], slopes[going]
        direction = np.einsum("nij,nj->ni", root, slope)
        # A leap of many prior widths would land where a bounded parameter no longer responds.
        strides = STRIDES / np.maximum(1, 2 * np.abs(direction).max(axis=1, keepdims=True))
        tries = z[going, None] + strides[:, :, None] * direction[:, None]
        reached = target.log_posterior(tries)
        choice = reached.argmax(axis=1)
        gain = reached[rows, choice] - heights[going]
        stalls[going] = np.where(gain > 0.01, 0, stalls[going] + (gain > 0))
        rose = gain > 0
        z[going[rose]], heights[going[rose]] = tries[rows, choice][rose], reached[rows, choice][rose]
        new_slope = _slopes(target, z[going], heights[going], root)

        step, change = strides[rows, choice, None] * slope, slope - new_slope
        length, bend = (step * step).sum(axis=1), (step * change).sum(axis=1)
        update = np.where(rose, 1, 0.2)[:, None, None] * np.eye(target.dim)
        ok = rose & (bend > 1e-3 * length)
        pull = step[ok] / np.sqrt(length[ok] * bend[ok])[:, None] - change[ok] / bend[ok, None]
        update[ok] += step[ok, :, None] * pull[:, None, :]
        update[rose & ~ok] *= 2
        roots[going], slopes[going] = root @ update, np.einsum("nji,nj->ni", update, new_slope)
        stalls[going] += ~rose & (np.abs(direction).max(axis=1) < 1e-4)  # nowhere left to go
    return z, heights, roots


def _slopes(target: Target, z: np.ndarray, heights: np.ndarray, roots: np.ndarray) -> np.ndarray:
    with np.errstate(invalid="ignore"):
        rises = target.log_posterior(z[:, None] + DELTA * roots.transpose(0, 2, 1)) - heights[:, None]
    return np.where(np.isfinite(rises), rises / DELTA, 0)


def laplace(target: Target, peak: np.ndarray, root: np.ndarray) -> np.ndarray:
    """A square root of the normal approximation's covariance at `peak`, from a guess at it.

    Differences span a good part of a standard deviation, which smooths over kinks such as a change date's.
    """
    dim = target.dim
    first, second = np.triu_indices(dim)
    pairs = (np.eye(dim)[first] + np.eye(dim)[second]) / 2  # on the diagonal, one unit along an axis
    height = target.log_posterior(peak[None])[0]
    for span in (0.1, 0.1, 0.3):
        offsets = span * pairs @ root.T
        drops = height - target.log_posterior(peak + np.array([offsets, -offsets]))
        possible = np.isfinite(drops)
        # Beside impossible values, the other side stands for both.
        drops = np.where(possible, drops, np.where(possible[::-1], drops[::-1], span**2))
        bends = np.zeros((dim, dim))
        bends[first, second] = bends[second, first] = drops.sum(axis=0) / span**2
        hessian = 2 * bends - np.add.outer(np.diag(bends), np.diag(bends)) / 2
        curvatures, axes = np.linalg.eigh(hessian)
        root = root @ axes / np.sqrt(np.maximum(np.abs(curvatures), 1e-3))
        axes, widths, _ = np.linalg.svd(root)
        root = axes * np.clip(widths, 1e-9, 1.0)  # no wider than the prior
    return root


def find_peaks(target: Target, starts: np.ndarray, roots: np.ndarray, rng: np.random.Generator) -> Mixture:
    """A component for each distinct peak that matters, reached from `starts` or by hops from the highest."""
    ends, heights, roots = scout(target, starts, roots)
    top = heights.argmax()
    root = laplace(target, ends[top], roots[top])
    # A rival explanation often lies a few widths off. No hop is wider than the prior.
    reach = np.minimum(np.geomspace(5, 15, len(starts))[:, None], 1 / np.linalg.norm(root, axis=0))
    hops = ends[top] + (reach * rng.standard_normal(starts.shape)) @ root.T
    more = scout(target, hops, np.tile(root / 10, (len(hops), 1, 1)))
    ends, heights, roots = map(np.concatenate, zip((ends, heights, roots), more, strict=True))

    means: list[np.ndarray] = []
    shapes: list[np.ndarray] = []
    for index in np.argsort(-heights):
        if heights[index] < heights.max() - NEGLIGIBLE - target.dim or len(means) == 8:
            break
        offsets = (
            np.linalg.solve(shape, ends[index] - mean) for mean, shape in zip(means, shapes, strict=True)
        )
        if all(offset @ offset > 9 + 2 * target.dim for offset in offsets):
            means.append(ends[index])
            shapes.append(laplace(target, ends[index], roots[index]))
    masses = target.log_posterior(np.array(means)) + np.linalg.slogdet(shapes)[1]
    kept = masses > masses.max() - NEGLIGIBLE
    # The masses are rough, so they are evened out; importance sampling weighs the peaks properly.
    weights = np.exp((masses[kept] - masses.max()) / 4)
    return Mixture(weights, np.array(means)[kept], np.array(shapes)[kept], np.full(kept.sum(), 10.0))
