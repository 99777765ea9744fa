"""The human model's settings: limits, spreads of error, and what makes error grow."""

from attrs import asdict, field, frozen

from ghostplay import Sensitivity, within

LIMIT_CAUSES = "overload", "late_sight", "fatigue"
INSTANT_READING_PER_S = 1000.0


@frozen(kw_only=True)
class Causes:
    """How much more than usual each thing that makes a swing hard matters to one player.

    Most are the demand model's: 0 leaves a cause as it was learned from people, 1 doubles it, and -1 removes it.
    """

    # Pace
    haste: float = 0.0  # little time since this hand's last swing
    cold: float = 0.0  # much time since then
    rhythm: float = 0.0  # the time between swings changes here
    force: float = 0.0  # the hand must be thrown sideways to get there
    swerve: float = 0.0  # or sideways again straight after
    # Flow
    turn: float = 0.0  # not straight back along the last swing; a reset is the extreme
    run_up: float = 0.0  # the spacing along the swing from the last target
    bend: float = 0.0  # the target has no direction to guide the swing
    stack: float = 0.0  # one swing must cover several targets
    # Posture
    reach: float = 0.0  # the target is far to the side
    cramp: float = 0.0  # the target comes early in the swing, with little room to wind up
    height: float = 0.0  # the target is far above or below the chest
    crossing: float = 0.0  # it is on the other hand's side
    tangle: float = 0.0  # the other hand is in the way
    backhand: float = 0.0
    twist: float = 0.0  # the wrist is rolled away from neutral
    weak_hand: float = 0.0
    # Attention
    periphery: float = 0.0  # the two hands' targets are far apart
    crowding: float = 0.0  # many targets for both hands about the same time
    offbeat: float = 0.0  # the hands do not swing together

    # The LIMIT_CAUSES measure how far the player is pushed past their own limits, which the model cannot know. Each
    # weight multiplies that measure, so 0 means that passing the limit adds no error.
    overload: float = 0.0  # a full swing would be faster than `turn_deg_s`
    late_sight: float = 0.0  # the target is noticed with little more than `reaction_s` to spare
    fatigue: float = 0.0  # the arm has swung briskly for much of `stamina_s`

    def learned(self) -> dict[str, float]:
        """Return the weights of the demand model's causes."""
        return {cause: weight for cause, weight in asdict(self).items() if cause not in LIMIT_CAUSES}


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
    reading_per_s: float = within(
        INSTANT_READING_PER_S, 0.5, INSTANT_READING_PER_S
    )  # plain targets; diagonals and crossovers take longer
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
    demand_weight: float = within(0.0, 0, 2)  # how strongly aim and size follow the model; 1 is as people's do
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

    strain: Causes = field(factory=Causes)  # scales each cause's effect on the spread of aim
    shrink: Causes = field(factory=Causes)  # and on the size of the swing

    @property
    def sensitivity(self) -> Sensitivity:
        return Sensitivity(overall=self.demand_weight, aim=self.strain.learned(), size=self.shrink.learned())

    @property
    def follows_demand(self) -> bool:
        """Whether any of the player's errors depend on the demand model."""
        return bool(self.lapses) or self.sensitivity != Sensitivity(overall=0)
