"""Prints the seconds that OpenBLAS needs for one triangle of X'X at 100 x 5000, into memory that it already has."""

import timeit

import numpy as np
from scipy.linalg.blas import dsyrk

x = np.asfortranarray(np.random.default_rng(1).standard_normal((100, 5000)))
gram = np.ones((5000, 5000), order="F")
print(min(timeit.repeat(lambda: dsyrk(1.0, x, c=gram, trans=1, lower=1, overwrite_c=1), number=1, repeat=7)))
