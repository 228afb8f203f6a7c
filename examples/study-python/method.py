import numpy as np


def fit(x: np.ndarray, y: np.ndarray, params: dict) -> dict:
    """Rank the columns by their ridge coefficients. The path is the best 0, 1, 2, ... of them."""
    z = (x - x.mean(axis=0)) / x.std(axis=0)
    ridge = np.linalg.solve(np.corrcoef(x.T) + params["penalty"] * np.eye(x.shape[1]), z.T @ y)
    ranking = np.argsort(-np.abs(ridge))
    return {"selected": [ranking[:size] for size in range(params["most"] + 1)]}
