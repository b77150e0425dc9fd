"""Compile a kernel with numba, and cache it outside the installed package."""

import os
import tempfile
from collections.abc import Callable
from typing import Any

import numba
import platformdirs
from numba.extending import overload

# Fused multiply-adds are allowed. Reordering is not: a run must give the same digits
# wherever it sits in a batch.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
_INLINED: Any = _OPTIONS | {"forceinline": True}


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a helper into its callers, so that their loops vectorise.

    numba renews a cache only when the kernel's own file changes, so keep both in one file.
    """
    return numba.njit(**_INLINED)(function)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use. Without a writable cache folder, each process compiles anew."""
    config: Any = numba.config
    chosen = config.CACHE_DIR
    folder = chosen or platformdirs.user_cache_dir("seir-book")
    try:
        os.makedirs(folder, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return numba.njit(**_OPTIONS)(function)
    # numba reads this global when it decorates, so other libraries keep their own setting.
    config.CACHE_DIR = folder
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    finally:
        config.CACHE_DIR = chosen


def cauchy(a: tuple[float, ...], b: tuple[float, ...]) -> float:
    """The newest term in the product of two power series with equally many terms."""
    return sum(x * y for x, y in zip(a, reversed(b), strict=True))


@overload(cauchy, jit_options=_INLINED, strict=False)
def _cauchy_unrolled(a: Any, b: Any) -> Callable[..., float]:
    # Recursion on the tuples' length leaves no inner loop, which would stop vectorisation.
    if len(a) == 0:
        return lambda a, b: -0.0
    if len(a) == 1:
        return lambda a, b: a[0] * b[0]
    # The newest terms come last, so that the sum need not wait for them.
    return lambda a, b: cauchy(a[1:-1], b[1:-1]) + a[-1] * b[0] + a[0] * b[-1]
