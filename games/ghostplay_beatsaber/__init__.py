"""Beat Saber: its maps, replays and rules. It is reached by its registered names; its modules are private."""

from ghostplay import Offer, hookimpl

GAME = "beatsaber"


@hookimpl
def ghostplay_games() -> list[Offer]:
    return [Offer(GAME, "ghostplay_beatsaber.game:BeatSaber", "Beat Saber maps (v1 to v4.1) and replays")]


@hookimpl
def ghostplay_simulators() -> list[Offer]:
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
