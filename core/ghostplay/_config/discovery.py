"""Finding the installed plugins, through the entry point group `ghostplay`."""

import functools
import logging
from importlib import metadata

import entrypoints
import pluggy

from ghostplay._config.hooks import PROJECT, Hooks
from ghostplay._util.packages import snapshot_files, top_level_package

log = logging.getLogger("ghostplay")


@functools.cache
def plugin_manager() -> pluggy.PluginManager:
    """Return the pluggy manager, with every installed plugin registered.

    Register an object with it to add a plugin without installing one.
    """
    manager = pluggy.PluginManager(PROJECT)
    manager.add_hookspecs(Hooks)
    for entry in entrypoints.get_group_all(PROJECT):
        try:
            manager.register(entry.load(), entry.name)
            if entry.distro.name != PROJECT:
                snapshot_files(top_level_package(entry.module_name))
        except Exception as error:  # one broken plugin must not stop the others
            log.warning("plugin %r was skipped: %s: %s", entry.name, type(error).__name__, error)
    return manager


@functools.cache
def plugin_versions() -> dict[str, str]:
    """Return the version of each top-level package or module that belongs to an installed third-party plugin."""
    versions: dict[str, str] = {}
    for entry in entrypoints.get_group_all(PROJECT):
        if entry.distro.name == PROJECT:
            continue
        distribution = next(iter(metadata.distributions(name=entry.distro.name)), None)
        files = distribution.files if distribution else None
        version = distribution.version if distribution else entry.distro.version
        modules = {file.parts[0].removesuffix(".py") for file in files or () if file.suffix == ".py"}
        for package in top_level_package(entry.module_name), *filter(str.isidentifier, modules):
            versions[package] = version or "unversioned"
    return versions


@functools.cache
def built_in_packages() -> frozenset[str]:
    """Return the top-level packages that are installed as part of Ghostplay: the core, and its games and plugins."""
    distributions = metadata.distributions(name=PROJECT)
    return frozenset(
        top_level_package(entry.module) for distribution in distributions for entry in distribution.entry_points
    )
