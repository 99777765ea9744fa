"""Any game's level as a Gymnasium environment, and a policy that was trained on one as a Generator.

`gymnasium.make("ghostplay_gym:Ghostplay-v0", path=...)` imports this package, which needs the `gym` extra.
"""

try:
    import gymnasium
except ModuleNotFoundError as error:
    raise ModuleNotFoundError('ghostplay_gym needs gymnasium: pip install "ghostplay[gym]"', name=error.name) from None

from ghostplay_gym.environment import GhostplayEnv
from ghostplay_gym.generator import PolicyGenerator

__all__ = ["GhostplayEnv", "PolicyGenerator"]

gymnasium.register("Ghostplay-v0", "ghostplay_gym:GhostplayEnv")
