"""Beat Saber: its maps, replays and rules.

The game and its simulators are used by their registered names, and every module here is private. Start reading at
`game`, which lists what the game can do. `maps` reads files into a `beatmap.Beatmap`, `course` lays that out in metres
for a player, and `rules` scores a player's motion against that layout.

An `Offer` registers one class with Ghostplay by its name, its import path and a summary.
"""

from ghostplay import Offer, hookimpl

GAME = "beatsaber"


@hookimpl
def ghostplay_games() -> list[Offer]:
    """Register the game."""
    return [Offer(GAME, "ghostplay_beatsaber.game:BeatSaber", "Beat Saber maps (v1 to v4.1) and replays")]


@hookimpl
def ghostplay_simulators() -> list[Offer]:
    """Register the two simulators, which score a motion by the game's rules or by the Robo-Saber paper's."""
    return [
        Offer("rules", "ghostplay_beatsaber.rules.simulator:Rules", "The game's own geometry and scoring", game=GAME),
        Offer(
            "torchsaber",
            "ghostplay_beatsaber.torchsaber.simulator:TorchSaber",
            "The Robo-Saber paper's proxy, on any PyTorch device",
            game=GAME,
            extra="ghostplay[torch]",
        ),
    ]
