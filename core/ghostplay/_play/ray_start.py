"""Starting a Ray that keeps to this machine, or joining the one that the user names."""

import logging
import os
import pkgutil
import secrets
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from ghostplay._util.errors import GhostplayError, needing

# With clusters off, Ray binds to the loopback address, and does not look for a route out to learn its own.
_NO_CLUSTER = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
_NO_REPORTS = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_USAGE_STATS_PROMPT_ENABLED": "0"}
_OWN_TOKEN = {"RAY_AUTH_TOKEN": secrets.token_hex(32)}  # or Ray writes one into the home folder
_OBJECT_STORE_BYTES = 1 << 30

log = logging.getLogger("ghostplay")


def import_ray() -> Any:
    with needing("the executor ray", "ghostplay[ray]"):
        import ray
    return ray


@contextmanager
def connect_ray(address: str | None, workers: int) -> Iterator[Any]:
    with ExitStack() as stack:
        stack.callback(_restore_environment, dict(os.environ))
        os.environ.update(_NO_REPORTS if address else _NO_REPORTS | _NO_CLUSTER | _OWN_TOKEN)
        ray = import_ray()
        if ray.is_initialized():  # by the program that called us, which also ends it
            yield ray
            return
        quiet = {"logging_level": logging.ERROR, "log_to_driver": False}
        with suppress(AttributeError):  # no option keeps a cluster's mishaps out of standard output
            _replace(stack, "ray._private.worker", "print_to_stdstream", _warn_of)
        stack.callback(ray.shutdown)
        if address is None:
            _start_here(ray, workers, quiet, stack)
        else:
            try:
                ray.init(address, **quiet)
            except (ConnectionError, ValueError, ImportError) as error:
                raise GhostplayError(f"--address {address}: cannot be joined: {str(error).splitlines()[0]}") from error
        yield ray


def _restore_environment(saved: dict[str, str]) -> None:
    for name in os.environ.keys() - saved.keys():
        del os.environ[name]
    os.environ.update(saved)


def _replace(stack: ExitStack, owner_name: str, attribute: str, value: object) -> None:
    """Replace an attribute until the stack closes, or raise AttributeError if there is none."""
    owner = pkgutil.resolve_name(owner_name)
    stack.callback(setattr, owner, attribute, getattr(owner, attribute))
    setattr(owner, attribute, value)


def _warn_of(printed: dict[str, Any], *_: object, **__: object) -> None:
    for message in printed["lines"]:
        log.warning("Ray: %s", message.partition("\n")[0])  # the rest is a dump of its logs


def _start_here(ray: Any, workers: int, quiet: dict[str, Any], stack: ExitStack) -> None:
    """Ray's API server asks the cloud metadata addresses where it runs, even with the dashboard and reports off.

    No option stops that, so the server is not started. If a later Ray has moved it, Ray is not started either.
    """
    try:
        _replace(stack, "ray._private.node:Node", "start_api_server", lambda *_, **__: None)
        _replace(stack, "ray._private.ray_constants", "ENABLE_RAY_CLUSTER", False)  # Ray may be imported already
    except (AttributeError, ImportError) as error:
        raise GhostplayError(
            f"Ray {ray.__version__} cannot be kept to this machine; start it yourself, and give --address"
        ) from error
    ray.init(
        "local",
        num_cpus=workers,
        resources={"TPU": 0},  # or a TPU's kind is asked of the metadata address
        object_store_memory=_OBJECT_STORE_BYTES,
        include_dashboard=False,
        **quiet,
    )
