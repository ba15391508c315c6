"""How the analysis uses threads: BLAS gets one, and larger jobs are shared between two."""

import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import wraps
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Item = TypeVar("Item")
Result = TypeVar("Result")


class _BlasLimit:
    """Holds every loaded BLAS to one thread, from the first entry until the last exit.

    The setting is the whole process's, so calls that overlap must share one limit.
    """

    def __init__(self) -> None:
        self.needed = True
        self._lock = threading.Lock()
        self._entries = 0
        self._modules_at_scan = 0
        self._libraries: dict[str, Any] = {}
        self._user_counts: dict[str, int] = {}

    def __enter__(self) -> None:
        with self._lock:
            if self.needed:
                self._scan()
            for path, library in self._libraries.items():
                if (count := library.num_threads) not in (1, None):
                    self._user_counts.setdefault(path, count)
                    _set_count(library, 1)
            self._entries += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._entries -= 1
            while self._user_counts and not self._entries:
                path, count = self._user_counts.popitem()
                _set_count(self._libraries[path], count)

    def _scan(self) -> None:
        # A scan takes a millisecond, and only an import brings a new BLAS (scipy has its own).
        if len(sys.modules) != self._modules_at_scan:
            from threadpoolctl import ThreadpoolController

            self._modules_at_scan = len(sys.modules)
            for library in ThreadpoolController().select(user_api="blas").lib_controllers:
                self._libraries.setdefault(library.filepath, library)


def _set_count(library: Any, count: int) -> None:
    # Newer threadpoolctl ignores all threads but the first that set OpenBLAS's count.
    release = getattr(library, "clear_controlling_thread", lambda force: None)
    release(force=True)
    library.set_num_threads(count)
    release(force=True)


_LIMIT = _BlasLimit()
_ASSISTING = threading.Lock()


def one_blas_thread(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Decorate an entry point, so that its result does not depend on BLAS's thread count.

    More threads add a matrix product's terms in another order. Decorated functions may call each
    other and run in several threads; the user's count is back when the last of them returns.
    """

    @wraps(function)
    def limited(*arguments: Arguments.args, **options: Arguments.kwargs) -> Result:
        with _LIMIT:
            return function(*arguments, **options)

    return limited


def assume_one_blas_thread() -> None:
    """Spare a process that was started with one BLAS thread the cost of looking."""
    _LIMIT.needed = False


def side_by_side(first: Callable[[], Item], second: Callable[[], Result]) -> tuple[Item, Result]:
    """The results of two unlike jobs. Another thread does the second, if it is free in time.

    Only one such thread works at once: more would cost memory, and compete with other analyses.
    """
    waiting: list[Callable[[], Result]] = [second]
    results: list[Result] = []
    errors: list[BaseException] = []

    def taken() -> Callable[[], Result] | None:
        with suppress(IndexError):
            return waiting.pop()
        return None

    def assist() -> None:
        with _ASSISTING:
            try:
                if job := taken():
                    # Under OpenMP each new thread starts from the user's count.
                    results.append(one_blas_thread(job)())
            except BaseException as error:
                errors.append(error)

    assistant = threading.Thread(target=assist, daemon=True)
    assistant.start()
    try:
        own = first()
    finally:
        if not (left := taken()):
            assistant.join()
    if errors:
        raise errors.pop()
    return own, left() if left else results.pop()


def in_parallel(function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """The results in order, two at a time. It pays only where the work is in numpy or a kernel."""
    if len(items) < 2:
        return [function(item) for item in items]
    waiting = list(enumerate(items))
    turns, results = iter(waiting), dict[int, Result]()

    def work() -> None:
        try:
            for index, item in turns:
                results[index] = function(item)
        finally:
            waiting.clear()  # after an error, the other thread takes no more either

    side_by_side(work, work)
    return [results[index] for index in range(len(items))]
