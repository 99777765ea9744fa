"""The visual styles in which the neural renderer's training images are ray traced."""

from attrs import frozen

Colour = tuple[float, float, float]  # RGB, from 0 to 1


@frozen(kw_only=True)
class Style:
    """The colours and the lighting of a scene.

    Attributes:
        zenith: The colour of the sky overhead.
        horizon: The colour of the sky at the horizon, and of the fog.
        floor: The floor's colour.
        markings: The colour of the pattern on the floor.
        is_chequered: Whether that pattern is a chequerboard, or grid lines. Its spacing is one metre.
        body_tint: Multiplies a body's colour.
        shadow: The darkness of shadows on the floor, from 0 to 1.
        glow: The strength of the bloom around all objects but bodies.
    """

    zenith: Colour
    horizon: Colour
    floor: Colour
    markings: Colour
    is_chequered: bool = False
    body_tint: Colour = (1, 1, 1)
    shadow: float = 0.0
    glow: float = 0.0


STYLES = {
    "neon": Style(
        zenith=(0.01, 0.01, 0.05),
        horizon=(0.16, 0.05, 0.28),
        floor=(0.03, 0.03, 0.07),
        markings=(0.1, 0.45, 0.6),
        glow=0.9,
    ),
    "day": Style(
        zenith=(0.25, 0.5, 0.9),
        horizon=(0.8, 0.88, 0.96),
        floor=(0.36, 0.56, 0.3),
        markings=(0.3, 0.48, 0.26),
        is_chequered=True,
        body_tint=(1.5, 1.25, 0.5),
        shadow=0.4,
    ),
    "dusk": Style(
        zenith=(0.2, 0.15, 0.4),
        horizon=(0.98, 0.6, 0.35),
        floor=(0.5, 0.36, 0.3),
        markings=(0.3, 0.2, 0.2),
        body_tint=(0.35, 0.3, 0.35),
        shadow=0.3,
        glow=0.35,
    ),
    "paper": Style(
        zenith=(0.9, 0.89, 0.85),
        horizon=(0.98, 0.97, 0.94),
        floor=(0.95, 0.94, 0.9),
        markings=(0.65, 0.68, 0.75),
        body_tint=(0.6, 1.0, 0.75),
        shadow=0.2,
    ),
}
