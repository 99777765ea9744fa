"""The duel's main loop. At each tick the opponent (the NPC) decides and moves, and then both blades are judged."""

from ghostplay import Floats, Row, Table, compiled
from ghostplay_duel.kernels.animation import animate, switch_frame, update_clip_defence, update_learned_defence
from ghostplay_duel.kernels.behaviour import decide
from ghostplay_duel.kernels.network import Network
from ghostplay_duel.kernels.referee import judge_attack, judge_strike, npc_colliders, player_colliders
from ghostplay_duel.tables import Defence


@compiled
def play_ticks(
    npc_table: Table,
    params_table: Table,
    clips: Table,
    clip_poses: Floats,
    network: Network,
    network_state_table: Table,
    player_ticks: Table,
    draws: Floats,
    records: Table,
    is_look_ahead: bool,
) -> None:
    """Play one tick for each row of `records`, and fill that row in.

    Args:
        npc_table: One row of NPC, which is updated.
        params_table: One row of NPC_PARAMS.
        clips: Rows of CLIP, by kind and direction.
        clip_poses: The poses of all clips.
        network: The learned defence.
        network_state_table: One row of NETWORK_STATE, which is updated.
        player_ticks: Rows of PLAYER_TICK, starting with the tick before the first.
        draws: (ticks, DRAWS_PER_TICK): uniform random numbers.
        records: The rows of TICK_RECORD to write.
        is_look_ahead: The NPC's defence does not react, and the network's state is unchanged.
    """
    npc = npc_table[0]
    params = params_table[0]
    network_state = network_state_table[0]
    for index in range(len(records)):
        player = player_ticks[index + 1]
        record = records[index]
        npc_before = npc_colliders(npc)

        decide(npc, params, clips, player, draws[index])
        if params.defence == Defence.LEARNED and not is_look_ahead:
            update_learned_defence(network, network_state, npc, player)
        elif params.defence == Defence.CLIPS and not is_look_ahead:
            update_clip_defence(npc, clips, player)
        animate(npc, params, clips, clip_poses, network_state)
        _record_npc(npc, record)

        moving_npc = npc_before, npc_colliders(npc)
        player_before = player_colliders(player_ticks[index], params.player_scale)
        moving_player = player_before, player_colliders(player, params.player_scale)
        judge_attack(npc, clips, moving_npc, moving_player, record)
        judge_strike(npc, moving_npc, moving_player, record)
        npc.tick += 1


@compiled
def _record_npc(npc: Row, record: Row) -> None:
    """Copy the NPC's mode, its clip, and its pose in world coordinates to a tick's record."""
    record.mode = npc.mode
    record.clip = npc.clip
    for point in range(len(npc.pose)):
        record.pose[point, 0], record.pose[point, 1], record.pose[point, 2] = switch_frame(npc, npc.pose[point])
