"""The shape of the animation model. The defaults are the paper's (appendix D.2)."""

from attrs import field, frozen, validators

from ghostplay import within


@frozen(kw_only=True)
class TransformerConfig:
    """A transformer's size."""

    width: int = within(768, 4, 8192)
    layers: int = within(12, 1, 96)
    heads: int = within(12, 1, 128)
    expansion: int = within(4, 1, 16)  # of the feed-forward layers

    def __attrs_post_init__(self) -> None:
        if self.width % self.heads:
            raise ValueError(f"'heads' must divide the width {self.width}")


@frozen(kw_only=True)
class AnimationConfig:
    frames: int = within(16, 13, 1024)  # in a window
    stack: TransformerConfig = field(factory=TransformerConfig)
    token_per_property: bool = True  # or else one for each frame, which sums their projections
    action_width: int = within(256, 2, 4096)
    # With `reconstruction` it is the paper's baseline, which guesses what is masked in one step and without noise.
    objective: str = field(default="diffusion", validator=validators.in_(("diffusion", "reconstruction")))
    schedule: str = field(default="linear", validator=validators.in_(("linear", "cosine")))
    predicts: str = field(default="noise", validator=validators.in_(("noise", "velocity")))
    anchored: bool = False  # it makes only the departure from a curve through what is known
