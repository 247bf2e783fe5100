"""How kernels are compiled, and where the compiled code is kept."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])

# Reordering sums is what lets LLVM vectorise them. NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}


def kernel(function: Function) -> Function:
    """Compile on first use, without the GIL.

    Never `parallel`: called from two threads, such a kernel aborts the process on macOS.
    """
    compiled = njit(nogil=True, fastmath=_FAST_MATH, error_model="numpy")(function)
    with suppress(RuntimeError):  # a read-only install with no home folder compiles at each start
        compiled.enable_caching()
    return cast(Function, compiled)


def cache_folder() -> Path | None:
    """Where this folder's compiled kernels are kept, or None if nowhere can be written."""
    probe = njit(lambda: None)
    try:
        probe.enable_caching()
    except RuntimeError:
        return None
    return Path(str(probe.stats.cache_path))


def kernels_are_cached() -> bool:
    """Whether an earlier run compiled the kernels, so that this one will start at once."""
    folder = cache_folder()
    return folder is not None and any(folder.glob("competition.*.nbc"))
