"""A Gymnasium environment for any game's levels, and an adapter that makes a trained policy a simulated player.

`gymnasium.make("ghostplay_gym:Ghostplay-v0", path=...)` imports this package, which needs the `gym` extra. Start
with `GhostplayEnv`, and playtest with the trained policy through `PolicyGenerator`.
"""

try:
    import gymnasium

    from ghostplay_gym.environment import GhostplayEnv
except ModuleNotFoundError as error:
    message = f'ghostplay_gym needs {error.name}: pip install "ghostplay[gym]"'
    raise ModuleNotFoundError(message, name=error.name) from None

from ghostplay_gym.generator import PolicyGenerator

__all__ = ["GhostplayEnv", "PolicyGenerator"]

gymnasium.register("Ghostplay-v0", "ghostplay_gym:GhostplayEnv")
