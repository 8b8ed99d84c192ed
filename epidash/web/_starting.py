"""Loads the app. A start that has to compile says so, and a second process compiles alongside."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dash import Dash

_REPORT_SECONDS = 3.0


class _FirstStart:
    def __init__(self) -> None:
        self._began = self._reported = time.monotonic()
        self._count = 0
        self._helper: subprocess.Popen[bytes] | None = None

    def compiling(self) -> None:
        now = time.monotonic()
        if not self._count:
            _say("Compiling the models for this computer. This happens once, and takes about half a minute.")
            self._helper, self._reported = _start_helper(), now
        elif now - self._reported >= _REPORT_SECONDS:
            self._reported = now
            _say(f"  {self._count} parts compiled after {now - self._began:.0f} s")
        self._count += 1

    def finish(self) -> None:
        if self._helper:
            self._helper.kill()
            self._helper.wait()


def load_app() -> "Dash":
    from epidash._compiled import store

    start = _FirstStart()
    store.on_compile.append(start.compiling)
    try:
        from epidash.web.app import create_app

        return create_app()
    finally:
        store.on_compile.remove(start.compiling)
        start.finish()


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _start_helper() -> "subprocess.Popen[bytes] | None":
    """It only fills the cache: whatever it fails to do is done here."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if cores < 2:
        return None
    silent = subprocess.DEVNULL
    try:
        command = [sys.executable, "-m", __name__]
        return subprocess.Popen(command, stdin=silent, stdout=silent, stderr=silent, cwd=Path(__file__).parents[2])
    except OSError:
        return None


def _compile_from_the_other_end() -> None:
    """The server imports every model and then warms them up in order. This meets it on the way back."""
    _compile_shared()
    from epidash.analyses.registry import analyses_of
    from epidash.models import registry
    from epidash.models.scenario import Scenario

    for name in reversed(registry.NAMES):
        scenario = Scenario.of(name, {})
        for analysis in reversed(list(analyses_of(name).values())):
            analysis.compute(scenario, analysis.options(**analysis.warm_up))


def _compile_shared() -> None:
    """The integrator first: it is then ready when the server has done its imports."""
    from epidash.solver import system

    system.solve(system.System(1, system._fill_nothing), [1], [0], t_end=0)

    from epidash.flows._chance import Chance, seeds_for
    from epidash.flows._notation import parse
    from epidash.flows._program import Program

    program = Program(parse("I -> ; I").declaration)
    Chance(program).run([1], program.pack({}), [0, 1], seeds_for(0, 1))


if __name__ == "__main__":
    _compile_from_the_other_end()
