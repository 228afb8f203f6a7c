import numpy as np


def generate(n: int, p: int, params: dict) -> dict:
    """Autoregressive covariates, three effects, and noise that grows with the first covariate."""
    covariance = params["rho"] ** np.abs(np.subtract.outer(np.arange(p), np.arange(p)))
    x = np.random.normal(size=(n, p)) @ np.linalg.cholesky(covariance).T
    beta = np.zeros(p)
    beta[[0, 1, 4]] = [3, 1.5, 2]
    y = x @ beta + (1 + np.abs(x[:, 0])) * np.random.normal(size=n)
    return {"x": x, "y": y, "beta": beta, "covariance": covariance}
