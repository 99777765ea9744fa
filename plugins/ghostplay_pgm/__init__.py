"""Generates plays (performances of a VR level) from text instructions and keyframes, and renders them as video.

It implements "Promptable Game Models: Text-Guided Game Simulation via Masked Diffusion Models" (Menapace et al., 2024),
and works with any game that has a `Narrator`, which detects and captions the actions in a motion.
Start reading at directing/director.py. api.py has the public names.

    animation/   the diffusion model that generates motion
    language/    turns an instruction into the animation model's input
    synthesis/   the neural renderer
    directing/   turns a user's script into a play, with the three above
    training/    the trainers
    commands/    the command line
"""

from pathlib import Path

from ghostplay import Offer, hookimpl


def _make_offer(name: str, target: str, summary: str, extra: str = "ghostplay[prompts]") -> Offer:
    """Return a plugin entry: a name, the import path `target` within this package, and the pip extra it needs."""
    return Offer(name, f"{__name__}.{target}", summary, extra=extra)


@hookimpl
def ghostplay_generators() -> list[Offer]:
    """Register the animation model as a motion generator."""
    summary = "Plays by diffusion, with the Promptable Game Model"
    return [_make_offer("pgm", "generator:Pgm", summary, "ghostplay[torch]")]


@hookimpl
def ghostplay_trainers() -> list[Offer]:
    """Register the trainers of the animation model and the renderer."""
    return [
        _make_offer("pgm", "training.animation:AnimationTrainer", "Trains the animation model for `direct`"),
        _make_offer("pgm-synthesis", "training.synthesis:SynthesisTrainer", "Trains the renderer for `direct --video`"),
    ]


@hookimpl
def ghostplay_commands() -> list[Offer]:
    """Register `direct`, and the two commands that make its training data."""
    return [
        _make_offer("direct", "commands.direct:command", "Generate a play from a script of text and keyframes."),
        _make_offer("captions", "commands.captions:command", "Caption plays, as training data for `direct`."),
        _make_offer("frames", "commands.frames:command", "Render plays, as training data for `direct --video`."),
    ]


@hookimpl
def ghostplay_registries() -> list[Path]:
    """Return the YAML file that defines this plugin's player settings and training presets."""
    return [Path(__file__).with_name("registry.yaml")]
