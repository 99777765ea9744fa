"""Playing some ticks."""

from ghostplay import Floats, Row, Table, compiled
from ghostplay_duel.fencer.tables import Defence
from ghostplay_duel.kernels.animation import animate, block_by_clips, own_point, watch
from ghostplay_duel.kernels.behaviour import decide
from ghostplay_duel.kernels.network import Network
from ghostplay_duel.kernels.referee import judge_attack, judge_strike, opponent_figure, player_figure


@compiled
def play_ticks(
    fighters: Table,
    tempers: Table,
    clips: Table,
    poses: Floats,
    network: Network,
    loops: Table,
    players: Table,
    dice: Floats,
    records: Table,
    is_foreseen: bool,
) -> None:
    """Move the one fighter on, and fill a record for each tick. `players` starts with the tick before the first.

    What is only foreseen has an opponent who goes on with its clip, or else keeps its guard, and leaves `loops` alone.
    """
    fighter, temper, loop = fighters[0], tempers[0], loops[0]
    for index in range(len(records)):
        player, record, before = players[index + 1], records[index], opponent_figure(fighter)
        decide(fighter, temper, clips, player, dice[index])
        if temper.defence == Defence.LEARNED and not is_foreseen:
            watch(network, loop, fighter, player)
        elif temper.defence == Defence.CLIPS and not is_foreseen:
            block_by_clips(fighter, clips, player)
        animate(fighter, temper, clips, poses, loop)
        _note(fighter, record)
        opponents = before, opponent_figure(fighter)
        figures = player_figure(players[index], temper.player_size), player_figure(player, temper.player_size)
        judge_attack(fighter, clips, opponents, figures, record)
        judge_strike(fighter, opponents, figures, record)
        fighter.tick += 1


@compiled
def _note(fighter: Row, record: Row) -> None:
    record.mode, record.clip = fighter.mode, fighter.clip
    for point in range(len(fighter.pose)):
        record.pose[point, 0], record.pose[point, 1], record.pose[point, 2] = own_point(fighter, fighter.pose[point])
