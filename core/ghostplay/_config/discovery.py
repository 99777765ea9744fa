"""Finding the installed plugins."""

import functools
import logging
from importlib import metadata

import entrypoints
import pluggy

from ghostplay._config.hooks import PROJECT, Hooks
from ghostplay._util.packages import remember_files, top_level

log = logging.getLogger("ghostplay")


@functools.cache
def plugin_manager() -> pluggy.PluginManager:
    """Return the pluggy manager of every installed plugin. Register an object with it to add one without installing."""
    manager = pluggy.PluginManager(PROJECT)
    manager.add_hookspecs(Hooks)
    for entry in entrypoints.get_group_all(PROJECT):
        try:
            manager.register(entry.load(), entry.name)
            if entry.distro.name != PROJECT:
                remember_files(top_level(entry.module_name))
        except Exception as error:  # a stranger's broken plugin must not take the rest down
            log.warning("plugin %r was skipped: %s: %s", entry.name, type(error).__name__, error)
    return manager


@functools.cache
def plugin_versions() -> dict[str, str]:
    """Return the version of each top-level package or module that an installed plugin brings, but for Ghostplay's."""
    versions: dict[str, str] = {}
    for entry in (entry for entry in entrypoints.get_group_all(PROJECT) if entry.distro.name != PROJECT):
        distribution = next(iter(metadata.distributions(name=entry.distro.name)), None)
        files = (distribution.files if distribution else None) or ()
        modules = {file.parts[0].removesuffix(".py") for file in files if file.suffix == ".py"}
        version = (distribution.version if distribution else entry.distro.version) or "unversioned"
        versions |= dict.fromkeys([top_level(entry.module_name), *filter(str.isidentifier, modules)], version)
    return versions


@functools.cache
def own_packages() -> frozenset[str]:
    """The names of the packages that are installed as part of Ghostplay."""
    entries = (entry for one in metadata.distributions(name=PROJECT) for entry in one.entry_points)
    return frozenset(entry.module.partition(".")[0] for entry in entries)
