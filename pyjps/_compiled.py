"""Loops that run as plain Python until they have had enough work to be worth compiling.

Starting numba takes half a second, and its first compilation several. Both ways give the same bits,
so long as a kernel keeps to arithmetic, ``sqrt``, ``exp`` and logarithms.
"""

import threading
from collections.abc import Callable

import numpy as np

COMPILE_AFTER_SECONDS = 0.7
"""The seconds of interpreting, by its own estimate, after which a kernel is compiled."""

_Argument = np.ndarray | float
_LOCK = threading.Lock()


class Kernel:
    """A loop that is interpreted at first, and compiled by numba once that would save time."""

    def __init__(
        self,
        function: Callable[..., None],
        *helpers: Callable[..., object],
        seconds: float = np.inf,
    ) -> None:
        """``helpers`` are the functions that it calls.

        ``seconds`` is about what the interpreter takes for each element of the first argument.
        """
        self._function, self._helpers, self._seconds = function, helpers, seconds
        self._compiled: Callable[..., None] | None = None
        self._spent = 0.0

    def __call__(self, *arguments: _Argument) -> None:
        self._spent += self._seconds * max(np.size(arguments[0]), 1)
        (self.compiled if self._spent > COMPILE_AFTER_SECONDS else self.interpreted)(*arguments)

    def interpreted(self, *arguments: _Argument) -> None:
        with np.errstate(all="ignore"):
            self._function(*arguments)

    def compiled(self, *arguments: _Argument) -> None:
        with _LOCK:
            self._compiled = self._compiled or self._compile()
        self._compiled(*arguments)

    def _compile(self) -> Callable[..., None]:
        """The result is cached, if any cache folder can be written."""
        from numba import extending, njit

        for helper in self._helpers:
            extending.register_jitable(error_model="numpy", inline="never")(helper)
        try:
            return njit(self._function, cache=True, nogil=True, error_model="numpy")
        except RuntimeError:
            return njit(self._function, nogil=True, error_model="numpy")
