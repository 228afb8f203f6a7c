"""Takes a method's answer from what scikit-learn and numpy return."""

from __future__ import annotations

import re
import sys
from typing import Any

import numpy as np


def answer_of(value: Any, x: np.ndarray) -> object:
    if hasattr(value, "get_support"):
        return {"selected": value.get_support()}
    if hasattr(value, "coef_"):
        return {"beta": value.coef_, "intercept": intercept_of(value, x)}
    if hasattr(value, "get_params"):
        raise TypeError(f"a {type(value).__name__} has no coef_; return beta on the scale of x, or selected")
    if isinstance(value, dict) and "selected" in value:
        return {**value, "selected": columns_of(value["selected"])}
    return value


def intercept_of(estimator: Any, x: np.ndarray) -> object:
    """Return the intercept with which coef_ gives an estimator's own predictions. That of some is for a centred x."""
    predict = getattr(estimator, "decision_function", getattr(estimator, "predict", None))
    if predict is None or np.size(estimator.coef_) != x.shape[1] or hasattr(estimator, "feature_names_in_"):
        return getattr(estimator, "intercept_", None)
    predictions = np.ravel(predict(x))
    if type(estimator).__name__ == "PoissonRegressor":
        predictions = np.log(predictions)
    gaps = predictions - x @ np.ravel(estimator.coef_)
    if np.ptp(gaps) > 1e-5 * np.abs(predictions).max():
        raise ValueError(f"the coef_ of {type(estimator).__name__} do not give its predictions; "
                         "return beta on the scale of x, and the intercept")
    declared = np.ravel(getattr(estimator, "intercept_", 0.0))[0]
    return declared if abs(gaps.mean() - declared) <= 1e-5 * np.abs(predictions).max() else gaps.mean()


def columns_of(selected: object) -> object:
    """Unwrap what numpy.nonzero gives for a 1 x p array, and refuse names that count from zero."""
    if isinstance(selected, tuple) and len(selected) == 2 and all(isinstance(a, np.ndarray) for a in selected):
        if selected[0].shape == selected[1].shape and not selected[0].any():
            return selected[1]
    if isinstance(selected, np.ndarray) and selected.dtype == object and "sklearn" in sys.modules:
        if selected.size > 0 and all(re.fullmatch(r"x\d+", str(name)) for name in selected):
            raise ValueError("scikit-learn names the columns from x0 and simbench from x1; return get_support()")
    return selected
