"""Seeded quasi-random samples, and partial rank correlation."""

import math

import numpy as np
from scipy.stats import qmc, rankdata

from epidash.solver import Array


def unit_samples(count: int, dimensions: int, seed: int) -> Array:
    """The first `count` points of a scrambled Sobol sequence in the unit cube."""
    points = qmc.Sobol(dimensions, rng=np.random.default_rng(seed)).random_base2(math.ceil(math.log2(count)))
    return np.asarray(points[:count], dtype=float)


def prcc(inputs: Array, output: Array) -> Array:
    """Each input column's rank correlation with `output`, less what the other columns explain of both.

    NaN where the output or that column does not vary.
    """
    ranks = np.asarray(rankdata(np.column_stack([inputs, output]), axis=0), dtype=float)
    ranks -= ranks.mean(axis=0)
    found = np.full(inputs.shape[1], np.nan)
    for column in range(len(found)):
        pair, others = ranks[:, [column, -1]], np.delete(ranks[:, :-1], column, axis=1)
        left = pair - others @ np.linalg.lstsq(others, pair)[0]
        sizes = np.linalg.norm(left, axis=0)
        if np.ptp(pair, axis=0).all():
            found[column] = np.clip(left[:, 0] @ left[:, 1] / sizes.prod(), -1, 1) if sizes.min() > 1e-6 else 0.0
    return found
