"""Compiles the few sequential loops with Numba, once, and keeps them on disk."""

import logging
import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from lsys.cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # a read-only install and no home folder: Numba has nowhere to keep it
        if not numba.config.CACHE_DIR and (folder := cache_folder()):
            numba.config.CACHE_DIR = os.environ["NUMBA_CACHE_DIR"] = str(folder)
            return kernel(function)
        return cast(Function, numba.njit(**_OPTIONS)(function))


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
