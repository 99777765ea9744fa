"""The client of a physics engine that runs in a subprocess, under another Python interpreter.

The server is the script worker.py. Each request and response is a one-byte code with a payload, sent through the
subprocess's standard input and output.
"""

import contextlib
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from ghostplay import ConfigError, Floats, PluginError
from ghostplay_phc.engines import worker

_EXIT_TIMEOUT_S = 5
_INSTALL_ADVICE = {"isaacgym": "; Isaac Gym comes from NVIDIA, and needs Python 3.8, Linux and an NVIDIA GPU"}


class RemoteEngine:
    """A physics engine that forwards each call to a worker process.

    Args:
        python: The interpreter that runs the worker.
        engine_name: "mujoco" or "isaacgym".
        xml: The model to simulate, as MJCF text.
    """

    def __init__(self, python: Path, engine_name: str, xml: str) -> None:
        self._python = python
        self._engine_name = engine_name
        self._stderr = tempfile.TemporaryFile()  # noqa: SIM115 - it lasts until `close`
        command = [str(python), worker.__file__, engine_name]
        try:
            self._process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._stderr
            )
        except OSError as error:
            self._stderr.close()
            raise ConfigError(f"phc.python: {python}: cannot be run: {error.strerror}") from error
        try:
            self._request(worker.LOAD, xml.encode("utf-8"))
        except BaseException:
            self.close()
            raise

    def reset(self, positions: Floats, velocities: Floats) -> None:
        """Set the state of the worker's engine."""
        self._request(worker.RESET, np.r_[positions, velocities].astype(worker.DTYPE).tobytes())

    def step(self, torques_nm: Floats) -> tuple[Floats, Floats]:
        """Step the worker's engine, and return the new positions and velocities."""
        response = self._request(worker.STEP, torques_nm.astype(worker.DTYPE).tobytes())
        # There is one more position than velocity, as a quaternion has four numbers. array_split allows for that.
        positions, velocities = np.array_split(np.frombuffer(response, worker.DTYPE), 2)
        return positions, velocities

    def close(self) -> None:
        """Close the worker's input so that it exits, and kill it if it does not."""
        try:
            self._process.communicate(timeout=_EXIT_TIMEOUT_S)
        except (subprocess.TimeoutExpired, OSError):
            self._process.kill()
            self._process.wait()
        self._stderr.close()

    def _request(self, code: bytes, payload: bytes) -> bytes:
        """Send a request to the worker, and return the response's payload.

        Raises:
            ConfigError: The worker's interpreter lacks a module that the engine needs.
            PluginError: The worker reported any other error, or exited.
        """
        assert self._process.stdin
        assert self._process.stdout
        with contextlib.suppress(OSError):  # if the worker has exited, its response or its stderr says why
            worker.send(self._process.stdin, code, payload)
        status, response = worker.receive(self._process.stdout)
        if status == worker.OK:
            return response
        cause = response.decode("utf-8", "replace")
        if status == worker.MISSING_MODULE:
            raise ConfigError(f"phc.python: {self._python}: has no {cause} installed{_INSTALL_ADVICE.get(cause, '')}")
        cause = cause or self._last_stderr_line()
        raise PluginError(f"phc.python: {self._python}: {self._engine_name} stopped: {cause}")

    def _last_stderr_line(self) -> str:
        """Return the last line of the worker's stderr, or a placeholder if it wrote nothing."""
        self._stderr.seek(0)
        lines = self._stderr.read().decode("utf-8", "replace").strip().splitlines()
        return lines[-1] if lines else "it gave no answer"
