"""The two ways of choosing chords."""

import json
from pathlib import Path

import numpy as np
import pytest
import torch

from ghostplay import GhostplayError, Song
from ghostplay.learning import arrays_of
from ghostplay_beams.game import Beams
from ghostplay_beatsaber.game import BeatSaber
from ghostplay_levelgen.curves import Curves, score
from ghostplay_levelgen.gru.corpus import Text
from ghostplay_levelgen.gru.designer import Gru
from ghostplay_levelgen.gru.network import Network, timings_of
from ghostplay_levelgen.gru.trainer import Model
from ghostplay_levelgen.gru.trigram import trigram_perplexity
from ghostplay_ragnarock.game import Ragnarock
from ghostplay_synthriders.game import SynthRiders
from support.maps import DOWN, UP, note, write_map

TIMES_S = np.arange(2, 100, 0.5).tolist()
SONG = Song(title="", bpm=120, length_s=100, lead_s=0, moments_s=np.array(TIMES_S), audio=b"", cover=b"")


def test_the_five_scores():
    traits, earlier = {"height": 0.5, "side": 1, "tilt": 0.2, "turn": 0}, {"height": 0.2, "side": 0.2}
    wanted = {"height": 0.6, "side": 0.5, "tilt": 0.2, "turn": 0.3}
    assert score(traits, earlier, wanted) == pytest.approx(0.1 + 0.1 + 0 + 0.3 + 0.1 / 0.4)


@pytest.mark.parametrize(
    ("game", "trait"),
    [*((Beams(), one) for one in ("height", "side", "tilt", "turn")), (Ragnarock(), "side"), (SynthRiders(), "height")],
)
def test_the_chords_follow_a_curve(game, trait):
    chords = Curves(**{trait: ((0, 0), (1, 1))}).fill(dict.fromkeys(TIMES_S[::3]), SONG, game, np.random.default_rng(0))
    assert np.corrcoef(list(chords), [game.traits(one)[trait] for one in chords.values()])[0, 1] > 0.6


def test_the_network_on_numpy_equals_pytorchs():
    torch.manual_seed(0)
    model, letters, timings = Model(5, 8, 0).eval(), np.array([0, 3, 1, 4]), timings_of(np.array([0, 0.3, 0.4, 2]))
    network, found = Network("", [], arrays_of(model.state_dict())), []
    hidden = network.start(1)
    for letter, timing in zip(letters, timings, strict=True):
        hidden, chances = network.step(hidden, letter[None], timing)
        found.append(chances)
    expected = model(torch.tensor(letters)[:, None], torch.tensor(timings)[:, None]).log_softmax(-1)
    assert np.array(found) == pytest.approx(expected.detach().numpy(), abs=1e-5)


def test_the_trigram_by_hand():
    """One letter of three was seen once: at each order it keeps a quarter, and takes its share of the rest."""
    text = Text(np.array([1]), None)
    assert trigram_perplexity([text], [text], 3) == pytest.approx(1 / (0.25 + 0.75 * (0.25 + 0.75 * (0.25 + 0.75 / 3))))


@pytest.fixture
def trained(cli, tmp_path):
    """Down and up take turns, and the column tells whether a long gap came before, which no trigram can know."""
    rng = np.random.default_rng(0)
    for number in range(12):
        gaps = rng.choice([0.25, 1], 60)
        notes = [
            note(beat, 2 + int(gap == 1), 0, 1, (DOWN, UP)[n % 2])
            for n, (beat, gap) in enumerate(zip(gaps.cumsum(), gaps, strict=True))
        ]
        write_map(tmp_path / "maps" / str(number), notes, about={"title": str(number)})
    settings = {
        "maps": "maps",
        "game": "beatsaber",
        "width": 16,
        "steps": 120,
        "learning_rate": 0.02,
        "held_out_share": 0.3,
    }
    Path("gru.yaml").write_text(json.dumps({"trainer": "gru", "out": "run", "settings": settings}), encoding="utf-8")
    return cli("train", "gru.yaml", "--json").objects[-1], Gru(
        weights=tmp_path / "run" / "weights.safetensors", temperature=0.2
    )


def test_it_learns_from_the_gaps_and_mends_a_passage_to_fit_both_sides(trained):
    figures, gru = trained
    assert figures["held-out perplexity"] < 1.2 < 1.9 < figures["trigram perplexity"]
    chords = gru.fill(dict.fromkeys([1, 2, 2.25, 3.25, 3.5, 3.75]), SONG, BeatSaber(), np.random.default_rng(0))
    assert [one[0][0] for one in chords.values()][1:] == [3, 2, 3, 2, 2]
    assert np.diff([one[0][3] for one in chords.values()]).all()
    assert gru.fill(chords | {2.25: None, 3.25: None}, SONG, BeatSaber(), np.random.default_rng(1)) == chords
    with pytest.raises(GhostplayError, match="trained on another game, beatsaber"):
        gru.fill({1: None}, SONG, Ragnarock(), np.random.default_rng(0))


def test_training_resumes_exactly(cli, trained):
    for steps in 50, 120:
        cli("train", "gru.yaml", "--out", "halves", "--set", f"settings.steps={steps}")
    assert Path("halves/weights.safetensors").read_bytes() == Path("run/weights.safetensors").read_bytes()
