"""Builds a tiny text encoder, and trains instruction parsers on it, so that no test downloads a model."""

import re
import shutil

import torch
import transformers
from tokenizers import Tokenizer, models, pre_tokenizers

from ghostplay import DIRECTIONS, Action, Narrator
from ghostplay_pgm.config import TransformerConfig
from ghostplay_pgm.storage import ANIMATION_FILE, SHIPPED_DIR, load_model
from ghostplay_pgm.training.aggregator import AggregatorConfig

SWINGS = {
    f"{hand}hand goes {direction}": {"kind": "swing", "hand": hand, "direction": direction}
    for hand in ("left", "right")
    for direction in DIRECTIONS
}
# For each game, the training sentences and their labels.
SENTENCES = {
    "beatsaber": SWINGS | {"ducks": {"kind": "duck"}},
    "duel": {"wins": {"kind": "exchange", "outcome": "won"}, "chops": {"kind": "swing", "direction": "down"}},
}
WORDS = sorted({word for texts in SENTENCES.values() for text in texts for word in re.findall(r"\w+", text)})


def write_encoder(folder, seed=0):
    """Save a one-layer BERT with random weights and a word-level tokeniser, and return its folder."""
    vocabulary = {word: index for index, word in enumerate(["[PAD]", "[UNK]", *WORDS])}
    tokeniser = Tokenizer(models.WordLevel(vocabulary, unk_token="[UNK]"))
    tokeniser.pre_tokenizer = pre_tokenizers.Whitespace()
    transformers.PreTrainedTokenizerFast(tokenizer_object=tokeniser, pad_token="[PAD]").save_pretrained(folder)
    sizes = {"hidden_size": 32, "num_hidden_layers": 1, "num_attention_heads": 2, "intermediate_size": 32}
    torch.manual_seed(seed)
    transformers.BertModel(transformers.BertConfig(vocab_size=len(vocabulary), **sizes)).save_pretrained(folder)
    return folder


def write_weights(folder, game, encoder):
    """Create and return a folder with a game's pretrained animation model, and a parser trained on its SENTENCES."""
    folder.mkdir()
    shutil.copy(SHIPPED_DIR / game / ANIMATION_FILE, folder)
    actions = [
        Action(who="player", at_s=0, reach_s=0, facts=facts, text=text, is_generated=False)
        for text, facts in SENTENCES[game].items()
    ]
    config = AggregatorConfig(
        encoder=str(encoder),
        stack=TransformerConfig(width=32, layers=1, heads=2),
        joint=False,
        captions=200,
        dropout=0,
        steps=150,
        learning_rate=1e-2,
        warm_up=0.1,
    )
    list(config.train(folder, actions, load_model(folder).layout.facts, Narrator(), torch.device("cpu")))
    return folder
