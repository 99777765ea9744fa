"""An engine under another interpreter, through `worker`."""

import contextlib
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from ghostplay import ConfigError, Floats, PluginError
from ghostplay_phc.engines import worker

_PATIENCE_S = 5
_ADVICE = {"isaacgym": "; Isaac Gym comes from NVIDIA, and needs Python 3.8, Linux and an NVIDIA GPU"}


class Remote:
    def __init__(self, python: Path, engine: str, xml: str) -> None:
        self._python, self._engine = python, engine
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 - it lasts until `close`
        try:
            self._process = subprocess.Popen(
                [python, worker.__file__, engine], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._log
            )
        except OSError as error:
            self._log.close()
            raise ConfigError(f"phc.python: {python}: cannot be run: {error.strerror}") from error
        try:
            self._ask(worker.LOAD, xml.encode("utf-8"))
        except BaseException:
            self.close()
            raise

    def place(self, positions: Floats, velocities: Floats) -> None:
        self._ask(worker.PLACE, np.r_[positions, velocities].astype(worker.NUMBER).tobytes())

    def step(self, torques_nm: Floats) -> tuple[Floats, Floats]:
        answer = self._ask(worker.STEP, torques_nm.astype(worker.NUMBER).tobytes())
        positions, velocities = np.array_split(np.frombuffer(answer, worker.NUMBER), 2)
        return positions, velocities

    def close(self) -> None:
        try:
            self._process.communicate(timeout=_PATIENCE_S)
        except (subprocess.TimeoutExpired, OSError):
            self._process.kill()
            self._process.wait()
        self._log.close()

    def _ask(self, letter: bytes, content: bytes) -> bytes:
        assert self._process.stdin
        assert self._process.stdout
        with contextlib.suppress(OSError):  # its answer or its silence says why it has gone
            worker.send(self._process.stdin, letter, content)
        letter, content = worker.receive(self._process.stdout)
        if letter == worker.DONE:
            return content
        cause = content.decode("utf-8", "replace")
        if letter == worker.MISSING:
            raise ConfigError(f"phc.python: {self._python}: has no {cause} installed{_ADVICE.get(cause, '')}")
        raise PluginError(f"phc.python: {self._python}: {self._engine} stopped: {cause or self._last_words()}")

    def _last_words(self) -> str:
        self._log.seek(0)
        return (self._log.read().decode("utf-8", "replace").strip().splitlines() or ["it gave no answer"])[-1]
