"""What this plugin offers. Keep imports light here: Ghostplay loads this module for every command."""

from ghostplay import Offer, hookimpl


@hookimpl
def ghostplay_generators() -> list[Offer]:
    return [Offer("my-generator", "ghostplay_my_generator.generator:MyGenerator", "Chops at each target, with no finesse")]
