"""The ship's deck and the runes, as shapes to draw."""

import numpy as np

from ghostplay import SHAPE, Form, Level, Player, Scene
from ghostplay_ragnarock.chart import Chart
from ghostplay_ragnarock.observation import IN_VIEW_S

_WOOD, _RUNE, _HAMMER = (150, 108, 66, 255), (90, 210, 255, 255), (235, 200, 120)
_SKIN_M, _RUNE_M = 0.04, 0.16


def scene_of(level: Level, player: Player) -> Scene:
    chart = Chart.expect(level)
    pads, times_s = chart.ship.pads(player), chart.runes["time_s"]
    deck, runes = np.zeros(len(pads), SHAPE), np.zeros(len(times_s), SHAPE)
    deck["form"], deck["colour"], deck["target"] = Form.BOX, _WOOD, -1
    deck["start_s"], deck["end_s"] = chart.first_s - 60, chart.last_s + 60
    deck["time_s"] = deck["start_s"]
    deck["position"] = pads["centre"] + pads["direction"] * _SKIN_M / 2
    deck["size_m"] = np.where(pads["direction"], _SKIN_M, 1.8 * pads["radius_m"][:, None])
    runes["form"], runes["colour"], runes["size_m"] = Form.SPHERE, _RUNE, _RUNE_M
    runes["start_s"], runes["time_s"], runes["end_s"] = times_s - IN_VIEW_S, times_s, times_s + chart.ship.late_s
    runes["position"] = pads["centre"][chart.runes["drum"]] + (0, _RUNE_M / 2, 0)
    runes["velocity"], runes["target"] = (0, 0, -chart.rune_m_s), np.arange(len(runes))
    return Scene(
        shapes=np.concatenate([deck, runes]), tool_length_m=chart.ship.hammer_m, tool_colours=(_HAMMER, _HAMMER)
    )
