"""Orthogonal matching pursuit from scikit-learn, as a path for simbench to tune."""

import numpy as np
from sklearn.linear_model import orthogonal_mp


def fit(x: np.ndarray, y: np.ndarray, params: dict, problem: dict) -> dict:
    """Return the columns after 0, 1, 2, ... steps. simbench refits them, by the problem's family."""
    if problem["intercept"]:
        x, y = x - x.mean(axis=0), y - y.mean()
    lengths = np.linalg.norm(x, axis=0)
    lengths[lengths == 0] = 1
    steps = min(params["steps"], x.shape[0] - 1, x.shape[1])
    path = orthogonal_mp(x / lengths, y, n_nonzero_coefs=steps, return_path=True).reshape(x.shape[1], -1)
    return {"selected": [[], *(np.flatnonzero(beta) for beta in path.T)]}
