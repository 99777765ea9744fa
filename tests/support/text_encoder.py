"""A tiny text encoder, and aggregators that learn a few sentences on it. No test goes to a model hub."""

import re
import shutil

import torch
import transformers
from attrs import evolve
from tokenizers import Tokenizer, models, pre_tokenizers

from ghostplay import DIRECTIONS, Action, Narrator
from ghostplay_pgm.design import TransformerConfig
from ghostplay_pgm.storage import ANIMATION_NAME, SHIPPED, load_network
from ghostplay_pgm.training.words import AggregatorConfig

SWINGS = {
    f"{hand}hand goes {way}": {"kind": "swing", "hand": hand, "direction": way}
    for hand in ("left", "right")
    for way in DIRECTIONS
}
SENTENCES = {
    "beatsaber": SWINGS | {"ducks": {"kind": "duck"}},
    "duel": {"wins": {"kind": "exchange", "outcome": "won"}, "chops": {"kind": "swing", "direction": "down"}},
}
WORDS = sorted({word for own in SENTENCES.values() for text in own for word in re.findall(r"\w+", text)})


def write_encoder(folder, seed=0):
    vocabulary = {word: number for number, word in enumerate(["[PAD]", "[UNK]", *WORDS])}
    tokeniser = Tokenizer(models.WordLevel(vocabulary, unk_token="[UNK]"))
    tokeniser.pre_tokenizer = pre_tokenizers.Whitespace()
    transformers.PreTrainedTokenizerFast(tokenizer_object=tokeniser, pad_token="[PAD]").save_pretrained(folder)
    sizes = {"hidden_size": 32, "num_hidden_layers": 1, "num_attention_heads": 2, "intermediate_size": 32}
    torch.manual_seed(seed)
    transformers.BertModel(transformers.BertConfig(vocab_size=len(vocabulary), **sizes)).save_pretrained(folder)
    return folder


def write_weights(folder, game, encoder):
    """The shipped animation model, beside an aggregator that knows the game's SENTENCES."""
    folder.mkdir()
    shutil.copy(SHIPPED / game / ANIMATION_NAME, folder)
    action = Action(who="player", at_s=0, reach_s=0, facts={}, is_generated=False)
    actions = [evolve(action, facts=facts, text=text) for text, facts in SENTENCES[game].items()]
    small = {"stack": TransformerConfig(width=32, layers=1, heads=2), "captions": 200, "steps": 150, "dropout": 0}
    words = AggregatorConfig(encoder=str(encoder), joint=False, learning_rate=1e-2, warm_up=0.1, **small)
    list(words.train(folder, actions, load_network(folder).cast.facts, Narrator(), torch.device("cpu")))
    return folder
