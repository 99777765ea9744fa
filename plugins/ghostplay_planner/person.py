"""The human model's settings: limits, spreads of error, and what makes error grow."""

from attrs import field, frozen

from ghostplay import within


@frozen(kw_only=True)
class Causes:
    """A weight for each thing that makes a swing hard. `kernels.demands` measures them."""

    # Pace
    haste: float = 0.0  # little time since this hand's last swing
    cold: float = 0.0  # much time since then: the hand has lost its groove
    rhythm: float = 0.0  # the time between swings changes here
    force: float = 0.0  # the hand must be thrown sideways to get there
    swerve: float = 0.0  # or sideways again straight after
    overload: float = 0.0  # a full swing would be faster than this player can turn
    fatigue: float = 0.0
    # Flow
    turn: float = 0.0  # not straight back along the last swing; a reset is the extreme
    run_up: float = 0.0  # the target is not far along from the last one, so there is little way to gather speed
    bend: float = 0.0  # the swing has to go aslant of the arrow
    stack: float = 0.0  # one swing must cover targets that are far apart
    # Posture
    reach: float = 0.0  # the swing passes far to the side of the shoulder
    cramp: float = 0.0  # the target comes early in the swing, with little room to wind up
    height: float = 0.0  # the target is far above or below the chest
    crossing: float = 0.0  # it is on the other hand's side
    tangle: float = 0.0  # and the other hand is across on this one's
    backhand: float = 0.0
    twist: float = 0.0  # the wrist is rolled away from neutral
    weak_hand: float = 0.0
    # Attention
    late_sight: float = 0.0  # noticed with little more than a reaction time to spare
    periphery: float = 0.0  # far from the middle of the view
    crowding: float = 0.0  # many targets for both hands about the same time
    offbeat: float = 0.0  # the hands do not swing together


@frozen(kw_only=True)
class Person:
    """The defaults make no errors, within the limits of a very good player."""

    hand_m_s: float = within(15.0, 0.5, 50)
    turn_deg_s: float = within(4200.0, 100, 20_000)
    swings_per_s: float = within(15.0, 1, 100)  # of one hand; at a quicker pace it falls behind
    head_m_s: float = within(2.0, 0.1, 10)
    reach: float = within(0.5, 0.2, 0.8)  # from shoulder to grip, with the trunk's help, as a share of height
    wrist_range_deg: float = within(140.0, 90, 180)  # any more roll than this, and the player resets instead
    reaction_s: float = within(0.15, 0, 2)
    look_ahead: float = within(8.0, 1, 100)  # how many coming moments the player holds in mind
    stamina_s: float = within(30.0, 1, 10_000)  # how long brisk swinging takes to tire an arm

    # Reading, which beginners have yet to learn
    reading_per_s: float = within(1000.0, 0.5, 1000)  # plain targets; diagonals and crossovers take longer
    confusion: float = within(0.0, 0, 1)  # the chance of misreading a diagonal or a crossover in haste
    parity_habit: float = within(0.0, 0, 1)  # the chance of swinging back by habit where a direction quickly repeats
    recovery_s: float = within(0.0, 0, 5)  # the mean time to find their place again after such a mistake
    reset_s: float = within(0.0, 0, 5)  # with a gap this long, a hand resets and takes a dot as a forehand; 0 is never

    swing_size: float = within(3.0, 0.1, 5)  # before any shrinking, as a share of the swing that earns full marks
    size_spread: float = within(0.0, 0, 1)
    aim_spread_m: float = within(0.0, 0, 2)
    angle_spread_deg: float = within(0.0, 0, 90)
    timing_spread_s: float = within(0.0, 0, 0.5)
    dodge_spread_m: float = within(0.0, 0, 1)  # in judging where a hazard is
    aim_limit_m: float = within(100.0, 0.01, 100)  # the eye pulls a swing back in as its error nears this
    slips: float = within(0.0, 0, 1)  # the share of easy swings that go wide for no reason; strain adds to it

    # How people's errors vary from swing to swing, as the demand model has learned it
    skill: float = within(1.0, 0, 1)  # whose demand it is: 0 is a beginner's, 1 the best players'
    demand_weight: float = within(0.0, 0, 2)  # at 1, aim and size follow the model; at 0, only `strain` and `shrink`
    lapses: float = within(0.0, 0, 100)  # the share of swings whose errors are wide and unchecked, over their risk

    # Habits, which tell people apart more than they change a score
    arm: float = within(0.24, 0.05, 0.4)  # the radius of a full arm swing, as a share of height
    grip_ahead: float = within(0.18, 0.05, 0.35)  # how far the hands are before the head, likewise
    grip_travel: float = within(1.0, 0.3, 1.4)  # the lower, the more the wrist reaches for a target, and not the arm
    grip_roll_deg: float = within(0.0, -90, 90)  # how far the palms are turned
    sway: float = within(0.1, 0, 0.5)  # the head moves this share of the way to the coming targets
    gaze_down_deg: float = within(6.875, -30, 45)
    grip_height: float = within(0.7, 0.5, 0.9)  # of the middle of the hands' working space, as a share of height
    largest_swing: float = within(1.45, 1, 2)  # the most that the player bothers with, in the unit of `swing_size`
    lean_deg: float = within(140.0, 90, 170)  # how far the tool ever leans from straight ahead
    flow: float = within(0.0, 0, 1)  # how much of the time between swings is filled by slowing their ends
    body_sway: float = within(0.0, 0, 3)  # of the head and idle hands, as a multiple of a typical person's
    style_spread: float = within(0.0, 0, 2)  # how far each run's habits stray; at 1, as far as people's differ

    strain: Causes = field(factory=Causes)  # the spread of aim grows by exp(the weighted sum of causes)
    shrink: Causes = field(factory=Causes)  # the swing's size falls likewise
