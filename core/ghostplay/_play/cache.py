"""Runs that were played before, kept on disk by all that they depend on. Nothing here is worth an error."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from attrs import fields, frozen

from ghostplay._config.code import plugins_behind, reuse_key
from ghostplay._config.discovery import own_packages
from ghostplay._play.run_files import decode_run, encode_run
from ghostplay._play.runs import RunSpec
from ghostplay._types.runs import Run
from ghostplay._util.errors import GhostplayError
from ghostplay._util.files import user_cache, write_atomically
from ghostplay._util.fingerprints import fingerprint
from ghostplay._util.packages import top_level

_LIMIT_NAME, _USUAL_MB = "GHOSTPLAY_CACHE_MB", 500
_LEAST_BYTES = 100_000  # a smaller file counts as this, so that there are never very many
_SUFFIX = ".run"


@frozen
class RunCache:
    folder: Path
    most_bytes: int

    @staticmethod
    def of_user() -> "RunCache | None":
        """None if it is turned off, or if there is no home folder."""
        text = os.environ.get(_LIMIT_NAME, "").strip() or str(_USUAL_MB)
        if not text.isdecimal():
            raise GhostplayError(f"{_LIMIT_NAME}: must be a whole number of megabytes, 0 for no cache; not {text!r}")
        try:
            return RunCache(user_cache() / "runs", int(text) * 10**6) if int(text) else None
        except RuntimeError:
            return None

    def keys(self, specs: Sequence[RunSpec]) -> list[str | None]:
        """None for a run with a part that is not built in, as nobody can say what that depends on."""
        shared = {id(part): part for spec in specs for part in (spec.agent, spec.level)}
        digests = {identity: fingerprint(part) for identity, part in shared.items()}
        code = reuse_key()
        return [
            fingerprint(code, digests[id(spec.agent)], digests[id(spec.level)], _own_values(spec))
            if _is_built_in(spec)
            else None
            for spec in specs
        ]

    def load(self, key: str) -> Run | None:
        path = self.folder / f"{key}{_SUFFIX}"
        try:
            run = decode_run(path.read_bytes())
        except Exception:  # absent or damaged, it is played again
            return None
        with suppress(OSError):
            os.utime(path)
        return run

    def save(self, key: str, run: Run) -> None:
        with suppress(GhostplayError, OSError, TypeError, ValueError):
            write_atomically(self.folder / f"{key}{_SUFFIX}", encode_run(run))

    def trim(self) -> None:
        """Remove the runs that were used longest ago, until the rest fit."""
        files, total = [], 0
        for path in self.folder.glob(f"*{_SUFFIX}"):
            with suppress(OSError):  # another command may be trimming too
                files.append((path.stat(), path))
        for status, path in sorted(files, key=lambda one: -one[0].st_mtime_ns):
            if (total := total + max(status.st_size, _LEAST_BYTES)) > self.most_bytes:
                with suppress(OSError):
                    path.unlink()


def _own_values(spec: RunSpec) -> list[object]:
    return [getattr(spec, one.name) for one in fields(RunSpec) if one.name not in ("agent", "level")]


def _is_built_in(spec: RunSpec) -> bool:
    return top_level(type(spec.level).__module__) in own_packages() and not plugins_behind(spec.agent)
