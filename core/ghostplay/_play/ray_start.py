"""Starting a local Ray instance that makes no outside connections, or joining the user's Ray cluster."""

import logging
import os
import pkgutil
import secrets
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from ghostplay._util.errors import ConfigError, NotSupportedError, requires_extra

# With clusters off, Ray binds to the loopback address, and does not probe the network for its own IP address.
_NO_CLUSTER = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
_NO_TELEMETRY = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_USAGE_STATS_PROMPT_ENABLED": "0"}
_AUTH_TOKEN = {"RAY_AUTH_TOKEN": secrets.token_hex(32)}  # otherwise Ray writes one into the home folder
_OBJECT_STORE_BYTES = 1 << 30

log = logging.getLogger("ghostplay")


def import_ray() -> Any:
    """Import Ray, or raise an error that says how to install it."""
    with requires_extra("the executor ray", "ghostplay[ray]"):
        import ray
    return ray


@contextmanager
def connect_ray(address: str | None, workers: int) -> Iterator[Any]:
    """Yield the `ray` module, connected to the cluster at `address`, or else to a new local one with `workers` CPUs.

    If this process is already connected to Ray, that connection is used instead, and is left open. Otherwise Ray is
    shut down on exit. The environment variables are always restored.

    Raises:
        ConfigError: The cluster at `address` cannot be joined.
        NotSupportedError: This version of Ray cannot be stopped from making outside connections.
    """
    with ExitStack() as stack:
        stack.callback(_restore_environment, dict(os.environ))
        os.environ.update(_NO_TELEMETRY if address else _NO_TELEMETRY | _NO_CLUSTER | _AUTH_TOKEN)
        ray = import_ray()
        if ray.is_initialized():  # by the program that called us, which also shuts it down
            yield ray
            return
        log_options = {"logging_level": logging.ERROR, "log_to_driver": False}
        with suppress(AttributeError):  # no option keeps a cluster's error messages out of standard output
            _patch(stack, "ray._private.worker", "print_to_stdstream", _log_as_warnings)
        stack.callback(ray.shutdown)
        if address is None:
            _start_local(ray, workers, log_options, stack)
        else:
            try:
                ray.init(address, **log_options)
            except (ConnectionError, ValueError, ImportError) as error:
                cause = str(error).splitlines()[0]
                raise ConfigError(f"--address {address}: cannot be joined: {cause}") from error
        yield ray


def _restore_environment(saved: dict[str, str]) -> None:
    for name in os.environ.keys() - saved.keys():
        del os.environ[name]
    os.environ.update(saved)


def _patch(stack: ExitStack, owner_name: str, attribute: str, value: object) -> None:
    """Monkey-patch an attribute until the stack closes, or raise AttributeError if there is none."""
    owner = pkgutil.resolve_name(owner_name)
    stack.callback(setattr, owner, attribute, getattr(owner, attribute))
    setattr(owner, attribute, value)


def _log_as_warnings(printed: dict[str, Any], *_: object, **__: object) -> None:
    """Log the first line of each message that Ray would have printed."""
    for message in printed["lines"]:
        log.warning("Ray: %s", message.partition("\n")[0])  # the rest is a dump of its logs


def _start_local(ray: Any, workers: int, log_options: dict[str, Any], stack: ExitStack) -> None:
    """Start Ray on the loopback address, without its API server.

    That server queries cloud metadata endpoints, even with the dashboard and telemetry off, and no option stops it. So
    it is patched out. If the patch does not fit this version of Ray, NotSupportedError is raised and nothing starts.
    """
    try:
        _patch(stack, "ray._private.node:Node", "start_api_server", lambda *_, **__: None)
        _patch(stack, "ray._private.ray_constants", "ENABLE_RAY_CLUSTER", False)  # Ray may be imported already
    except (AttributeError, ImportError) as error:
        raise NotSupportedError(
            f"Ray {ray.__version__} cannot be kept to this machine; start it yourself, and give --address"
        ) from error
    ray.init(
        "local",
        num_cpus=workers,
        resources={"TPU": 0},  # otherwise Ray asks a cloud metadata endpoint for the TPU's type
        object_store_memory=_OBJECT_STORE_BYTES,
        include_dashboard=False,
        **log_options,
    )
