"""What this plugin offers. Keep imports light here: Ghostplay loads this module for every command."""

from ghostplay import Offer, hookimpl


@hookimpl
def ghostplay_simulators() -> list[Offer]:
    return [Offer("my-simulator", "ghostplay_my_simulator.simulator:MySimulator", "The game's rules, with a price on effort", game="beatsaber")]
