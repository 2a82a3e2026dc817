"""The progress and the warnings of a long call."""

import sys
import time
import warnings
from pathlib import Path
from types import FrameType
from typing import Any, Self

from ._errors import ScenarioWarning

# A call that takes less shows no bar, s.
QUIET_AT_FIRST = 2.0
# A log gets a line this often in place of a moving bar, s.
BETWEEN_LOG_LINES = 10.0


def warn(message: str) -> None:
    """Blames the line that called the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and Path(frame.f_code.co_filename).is_relative_to(Path(__file__).parent):
        frame = frame.f_back
        level += 1
    warnings.warn(message, ScenarioWarning, stacklevel=level)


class Report:
    """What the bindings call now and then. It is a context, which clears its bar at the end."""

    def __init__(self, shows_progress: bool = False) -> None:
        self._shows_progress = shows_progress and sys.stderr is not None
        self._due = time.monotonic() + QUIET_AT_FIRST
        self._bar: Any = None

    def __call__(self, share: float, message: str, new_warnings: list[str]) -> None:
        for warning in new_warnings:
            warn(warning)
        if not (self._shows_progress and message) or time.monotonic() < self._due:
            return
        if not (sys.stderr.isatty() or "ipykernel" in sys.modules):
            print(f"{share:4.0%}  {message}", file=sys.stderr)
            self._due = time.monotonic() + BETWEEN_LOG_LINES
            return
        if self._bar is None:
            from tqdm import tqdm

            self._bar = tqdm(total=1.0, leave=False, bar_format="{bar:32} {percentage:3.0f}%  {desc}")
        self._bar.n = min(share, 1.0)
        self._bar.set_description_str(message)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
