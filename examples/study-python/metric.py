import numpy as np


def score(fit: dict, truth: dict, data: dict) -> float:
    """The median absolute error on the test rows."""
    errors = data["y_test"] - fit["intercept"] - data["x_test"] @ fit["beta"]
    return float(np.median(np.abs(errors)))
