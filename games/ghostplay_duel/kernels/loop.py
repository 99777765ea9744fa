"""The sword duel's main loop. At each tick (1/60 s) the opponent decides and moves, and both blades are judged.

The opponent is the NPC (non-player character). It is animated by clips (fixed animations), and blocks either by clips
or by a neural network. A strike is a blow by the player, and an attack is one by the NPC.
"""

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
        npc_table: One row with the NPC's state, which is updated.
        params_table: One row with the NPC's settings.
        clips: Each clip's length and timing, by kind and direction.
        clip_poses: The poses of all clips.
        network: The weights of the blocking network.
        network_state_table: One row with the network's latest pose and input history, which is updated.
        player_ticks: The player's head and sword at each tick, starting with the tick before the first.
        draws: (ticks, DRAWS_PER_TICK): uniform random numbers.
        records: Receives the NPC's pose and any hit or block at each tick.
        is_look_ahead: True for a preview, in which the NPC starts no block and the network's state is unchanged.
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
    """Copy the NPC's state-machine mode, its clip, and its pose in world coordinates to a tick's record."""
    record.mode = npc.mode
    record.clip = npc.clip
    for point in range(len(npc.pose)):
        record.pose[point, 0], record.pose[point, 1], record.pose[point, 2] = switch_frame(npc, npc.pose[point])
