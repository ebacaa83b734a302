"""Compiles the few sequential loops with Numba, once, and keeps them on disk."""

import logging
import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from lsys.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    try:
        return cast(Function, _quick_to_load(numba.njit(cache=True, **_OPTIONS)(function)))
    except RuntimeError:  # a read-only install and no home folder: Numba has nowhere to keep it
        if not numba.config.CACHE_DIR and (folder := cache_folder()):
            numba.config.CACHE_DIR = os.environ["NUMBA_CACHE_DIR"] = str(folder)
            return kernel(function)
        return cast(Function, numba.njit(**_OPTIONS)(function))


def _quick_to_load(dispatcher: Any) -> Any:
    """Before it reads its cache, Numba imports its whole compiler, which is a third of a short
    command's time. Finished code needs only its runtime. A Numba laid out otherwise is left be."""
    with suppress(ImportError, AttributeError):
        from numba.core.runtime import rtsys

        cache, start_runtime = dispatcher._cache, rtsys.initialize
        usual, bare = cache.load_overload, cache._load_overload

        def load(signature: Any, context: Any) -> Any:
            try:
                start_runtime(context)
                return bare(signature, context)
            except Exception:
                return usual(signature, context)

        cache.load_overload = load
    return dispatcher


def inlined(function: Function) -> Function:
    """A helper of kernels. Keep it in their file: the cache notices changes to no other."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))


class _CompilationNotice(event.Listener):  # type: ignore[misc]
    given = False

    def on_start(self, event: Any) -> None:
        if not self.given and event.data["dispatcher"].py_func.__module__.startswith("lsys."):
            self.given = True
            logging.getLogger("lsys").info("Compiling for this machine; later runs skip this.")

    def on_end(self, event: Any) -> None:
        pass


event.register("numba:compile", _CompilationNotice())
