"""How far a study has come."""

from dataclasses import dataclass

from snowtools.mapping.progress import Progress

# The share of Colorado's time that has passed when each step begins, and at the end.
_STARTS = {"inputs": 0.0, "loads": 0.08, "map": 0.25, "test": 0.3, "towns": 0.5, "cells": 0.55}
_ENDS = dict(zip(_STARTS, [*_STARTS.values(), 1.0][1:], strict=True))


@dataclass
class Reporter:
    listener: Progress | None = None

    def __call__(self, step: str, text: str, done: float = 0.0) -> None:
        """`done` is the share of the step itself."""
        if self.listener:
            self.listener(_STARTS[step] + done * (_ENDS[step] - _STARTS[step]), text)

    def finish(self) -> None:
        if self.listener:
            self.listener(1.0, "Done")
        self.listener = None
