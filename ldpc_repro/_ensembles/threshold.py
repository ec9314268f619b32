"""The threshold, as one over the peak of the gain lambda(1 - rho(1 - x)) / x.

Chebyshev pieces follow the gain to rounding error, and branch and bound finds the top of the
pieces. docs/methods.md gives the reasons and the error.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from .distribution import Distribution, Floats, as_arrays, slope

Polynomial = tuple[Floats, Floats]

RESOLUTION = 1e-12  # Relative: an epsilon this near the threshold counts as the threshold.
_TOLERANCE = 1e-13
_ORDER, _PARTS, _WIDTH = 24, 32, 0.4
_NODES = chebyshev.chebpts1(_ORDER)
_FIT = np.linalg.inv(chebyshev.chebvander(_NODES, _ORDER - 1)).T  # Values to coefficients.
_SPLIT = np.hstack(  # The coefficients of a piece to those of its parts.
    [
        chebyshev.chebvander((_NODES + 1 + 2 * part) / _PARTS - 1, _ORDER - 1).T @ _FIT
        for part in range(_PARTS)
    ]
)
_UNIT_NODES, _PART_STARTS = (_NODES + 1) / 2, np.arange(_PARTS) / _PARTS
_ONES = np.ones(_ORDER)


def power_sum(
    polynomial: Polynomial, log_x: Floats, exp: Callable[[Floats], Floats] = np.exp
) -> Floats:
    """The polynomial at x, from log x; with `exp=np.expm1`, that minus 1."""
    powers, coefficients = polynomial
    step = max(1, 2**18 // len(log_x))  # Bounds the memory for thousands of degrees.
    total: Floats = coefficients[:step] @ exp(powers[:step, None] * log_x)
    for i in range(step, len(powers), step):
        total += coefficients[i : i + step] @ exp(powers[i : i + step, None] * log_x)
    return total


def position_range(rho: Distribution) -> float:
    """Positions run from 0 (x = 0) to this (x = 1 - 1e-13)."""
    return math.log1p(30 * max(rho))


def check_step(rho: Distribution, position: Floats) -> tuple[Floats, Floats]:
    """x and log(1 - rho(1 - x)), at positions on a scale where every degree acts smoothly."""
    log_known = np.expm1(position) / -max(rho)
    polynomial = as_arrays(rho)
    known = power_sum(polynomial, log_known)
    erased = -power_sum(polynomial, log_known, np.expm1)
    # Each form keeps its digits where the other loses them.
    log_y = np.log(np.maximum(erased, 1e-300))
    np.log1p(-known, out=log_y, where=known < 0.5)
    return -np.expm1(log_known), log_y


def peak_gain(lam: Distribution, rho: Distribution) -> tuple[float, float]:
    """The largest gain (at least 1) and its position. No variable may have degree 1."""
    polynomial = as_arrays(lam)
    best, where = max(1.0, lam.get(2, 0.0) * slope(rho)), 0.0  # The limit at x = 0 is (7).
    starts, width = np.arange(0, position_range(rho), _WIDTH), _WIDTH
    while len(starts):
        x, log_y = check_step(rho, (starts[:, None] + width * _UNIT_NODES).ravel())
        gain = power_sum(polynomial, log_y) / x
        pieces = gain.reshape(-1, _ORDER) @ _FIT
        rough = np.abs(pieces[:, -3:]).max(axis=1) > _TOLERANCE * max(best, gain.max())
        rough &= width > 1e-4  # Far below any real feature: what remains is rounding noise.
        best, where = _top(pieces[~rough], starts[~rough], width, best, where)
        width /= 2
        starts = np.concatenate([starts[rough], starts[rough] + width])
    return best, where


def _top(
    pieces: Floats, starts: Floats, width: float, best: float, where: float
) -> tuple[float, float]:
    """Improve on (best, where) by splitting the pieces that could still exceed it."""
    while len(pieces):
        ends = pieces @ _ONES
        top = ends.argmax()
        if ends[top] > best * (1 + _TOLERANCE):
            best, where = float(ends[top]), float(starts[top] + width)
        # |T_k| <= 1, so the sum of the coefficients' sizes bounds a piece.
        (alive,) = (np.abs(pieces) @ _ONES > best * (1 + 2 * _TOLERANCE)).nonzero()
        if width < 1e-12:
            break
        starts = (starts[alive, None] + width * _PART_STARTS).ravel()
        pieces, width = (pieces[alive] @ _SPLIT).reshape(-1, _ORDER), width / _PARTS
    return best, where


def threshold(lam: Distribution, rho: Distribution) -> float:
    # A degree-1 variable always tells its check "erased", so the erasures never die out.
    return 0.0 if 1 in lam else 1 / peak_gain(lam, rho)[0]
