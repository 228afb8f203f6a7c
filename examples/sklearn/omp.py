"""Orthogonal matching pursuit from scikit-learn, as a path for simbench to tune."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.linear_model import orthogonal_mp


def fit(x: NDArray[np.float64], y: NDArray[np.float64], params: dict[str, Any]) -> dict[str, Any]:
    centred = x - x.mean(axis=0)
    lengths = np.linalg.norm(centred, axis=0)
    lengths[lengths == 0] = 1
    steps = min(params["steps"], x.shape[0] - 1, x.shape[1])
    path = orthogonal_mp(centred / lengths, y - y.mean(), n_nonzero_coefs=steps, return_path=True)
    return {"beta": path.reshape(x.shape[1], -1) / lengths[:, None]}
