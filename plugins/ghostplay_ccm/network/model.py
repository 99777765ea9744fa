"""The whole generator (equations 5 and 6), and the oracle that tells players apart (appendix C)."""

from collections.abc import Mapping

import torch
from torch import Tensor, nn

from ghostplay_ccm.design import Design
from ghostplay_ccm.network.autoencoder import MotionDecoder, MotionEncoder
from ghostplay_ccm.network.embedding import ObjectTokens, PoseTokens
from ghostplay_ccm.network.transformer import Summariser, Tokens, mlp
from ghostplay_ccm.segments import Segments, Sight

_USUAL_SHARE, _SHARE_SPREAD = 0.9, 0.08


class SegmentEncoder(nn.Module):
    """What a player did, beside what they saw, as one vector for each segment."""

    def __init__(self, streams: Mapping[str, int], design: Design, outputs: int) -> None:
        super().__init__()
        width = design.style.width
        self.objects, self.poses = ObjectTokens(streams, design, width), PoseTokens(len(design.offsets), design, width)
        self.summarise, self.head = Summariser(design.style), mlp(width, 2 * width, outputs)

    def forward(self, segments: Segments) -> Tensor:
        encoded: Tensor = self.head(self.summarise([self.poses(segments.poses), *self.objects(segments.sight)]))
        return encoded


class GameEncoder(nn.Module):
    def __init__(self, streams: Mapping[str, int], design: Design) -> None:
        super().__init__()
        width, self.design = design.game.width, design
        self.objects, self.poses = ObjectTokens(streams, design, width), PoseTokens(design.history + 1, design, width)
        self.summarise = Summariser(design.game)
        self.head = mlp(width, 4 * width, design.channels * design.categories)

    def forward(self, history: Tensor, sight: Sight, styles: Tensor, is_given: Tensor) -> Tensor:
        """`styles` is (rows, exemplars, width), of which `is_given` count. Returns (rows, categories, channels)."""
        if self.design.pool_exemplars:
            shares = is_given / is_given.sum(dim=1, keepdim=True).clamp(min=1)
            styles = (styles * shares[..., None]).sum(dim=1, keepdim=True).to(styles.dtype)
            is_given = is_given.any(dim=1, keepdim=True)
        summary = self.summarise([self.poses(history), Tokens(styles[is_given], is_given), *self.objects(sight)])
        logits: Tensor = self.head(summary)
        return logits.float().view(len(logits), self.design.categories, -1)


class Model(nn.Module):
    def __init__(self, streams: Mapping[str, int], design: Design) -> None:
        super().__init__()
        self.streams, self.design = dict(streams), design
        self.encoder, self.decoder = MotionEncoder(design), MotionDecoder(design)
        self.style, self.game = SegmentEncoder(streams, design, design.game.width), GameEncoder(streams, design)
        self.outcome = mlp(4, design.style.width, design.game.width) if design.shows_outcomes else None

    def styles(self, exemplars: Segments, outcomes: Tensor) -> Tensor:
        """(exemplars, width). `outcomes` are as `outcomes_of` gives them."""
        styles: Tensor = self.style(exemplars)
        if self.outcome is None:
            return styles
        scaled = ((outcomes - _USUAL_SHARE) / _SHARE_SPREAD).asinh().nan_to_num()
        return torch.add(styles, self.outcome(torch.cat([scaled, outcomes.isfinite().float()], dim=1)))


class Oracle(nn.Module):
    def __init__(self, streams: Mapping[str, int], design: Design, players: list[str]) -> None:
        super().__init__()
        self.streams, self.design, self.players = dict(streams), design, players
        self.encoder = SegmentEncoder(streams, design, len(players))

    def forward(self, segments: Segments, each: int) -> Tensor:
        """The mean logits of every `each` segments in turn: (groups, players)."""
        logits: Tensor = self.encoder(segments)
        return logits.float().view(-1, each, len(self.players)).mean(dim=1)
