"""Names a BLAS library, given by its path. Without one, names scipy's, and times one triangle of X'X at 100 x 5000."""

import ctypes
import os
import sys
import timeit

PREFIXES = ("", "scipy_")  # the wheels of scipy rename every symbol


class Origin(ctypes.Structure):
    """Dl_info, whose first field is the file that defines a symbol."""

    _fields_ = [("file", ctypes.c_char_p), ("rest", ctypes.c_void_p * 3)]


def provider(path: str) -> str:
    """The file from which a shared library gets dsyrk."""
    library, origin = ctypes.CDLL(path), Origin()
    for prefix in PREFIXES:
        function = getattr(library, prefix + "dsyrk_", None)
        if function and ctypes.CDLL(None).dladdr(function, ctypes.byref(origin)):
            return os.path.realpath(origin.file.decode())
    return path


def describe(path: str) -> str:
    """Asks the library itself, since any BLAS may be installed as libblas."""
    path = provider(path)
    library = ctypes.CDLL(path)
    for prefix in PREFIXES:
        config = getattr(library, prefix + "openblas_get_config", None)
        core = getattr(library, prefix + "openblas_get_corename", None)
        if config and core:
            config.restype = core.restype = ctypes.c_char_p
            return f"OpenBLAS {config().decode().split()[1]} with its {core().decode()} kernel"
    return f"a BLAS that is not OpenBLAS ({os.path.basename(path)})"


def time_gram() -> None:
    """The triangle goes into memory that already exists."""
    import numpy as np
    from scipy.linalg import _fblas

    x = np.asfortranarray(np.random.default_rng(1).standard_normal((100, 5000)))
    gram = np.ones((5000, 5000), order="F")
    print(describe(_fblas.__file__))
    print(min(timeit.repeat(lambda: _fblas.dsyrk(1.0, x, c=gram, trans=1, lower=1, overwrite_c=1), number=1, repeat=7)))


if len(sys.argv) > 1:
    print(describe(sys.argv[1]))
else:
    time_gram()
