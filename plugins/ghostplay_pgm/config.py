"""The architecture of the animation model, a diffusion transformer that fills in masked head and hand poses.

The model can be conditioned on actions, which are described moves such as a swing. The defaults follow appendix D.2 of
Menapace et al. (2024).
"""

from attrs import field, frozen, validators

from ghostplay import within


@frozen(kw_only=True)
class TransformerConfig:
    """A transformer's size.

    Attributes:
        width: The size of a token's embedding.
        layers: The number of layers.
        heads: The number of attention heads. It must divide `width`.
        expansion: The width of the feed-forward layers, as a multiple of `width`.
    """

    width: int = within(768, 4, 8192)
    layers: int = within(12, 1, 96)
    heads: int = within(12, 1, 128)
    expansion: int = within(4, 1, 16)

    def __attrs_post_init__(self) -> None:
        if self.width % self.heads:
            raise ValueError(f"'heads' must divide the width {self.width}")


@frozen(kw_only=True)
class AnimationConfig:
    """The animation model's size and its diffusion settings.

    Attributes:
        frames: The number of frames that the model sees at once.
        stack: The transformer's size.
        token_per_property: Give each position and each rotation its own token, instead of one token per frame.
        action_width: The size of an action's embedding.
        objective: `diffusion`, or the paper's baseline `reconstruction`, which predicts masked values in one step.
        schedule: The noise schedule.
        predicts: The training target: the noise, or the velocity (v-prediction).
        anchored: Generate only the residual from a spline through the known values.
    """

    frames: int = within(16, 13, 1024)
    stack: TransformerConfig = field(factory=TransformerConfig)
    token_per_property: bool = True
    action_width: int = within(256, 2, 4096)
    objective: str = field(default="diffusion", validator=validators.in_(("diffusion", "reconstruction")))
    schedule: str = field(default="linear", validator=validators.in_(("linear", "cosine")))
    predicts: str = field(default="noise", validator=validators.in_(("noise", "velocity")))
    anchored: bool = False
