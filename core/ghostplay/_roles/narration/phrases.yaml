# The grammar for captions. A rule is a list of phrases, of which one is drawn at random. <name> refers to another rule.
# A rule that is a mapping is keyed by the values of the action's facts that its name lists, before any dot and joined
# by +. A caption that uses such a rule states those facts. A phrase that needs a missing fact is skipped. Listing a
# phrase twice makes it twice as likely.

caption: [<kind>, <kind>, <kind>, <kind>, <kind>, <kind>, <kind>, <kind>., <opening> <kind>, <kind> <closing>]
opening: [then, now, "next,", suddenly, "at this point,", please, "without waiting,", and then, here, "finally,", just]
closing:
  [on the beat, in one motion, ", then holds", here, in time, to finish, in a single stroke, once, through the air,
   at this moment, like a samurai, as if chopping wood, with a flourish, ", and follows through", in one clean line]

kind:
  swing: [<aimed>, <aimed>, <aimed>, <aimed>, <aimed>, <aimed>, <aimed>, <aimed>, <aimed>, <aimed>, <aimed>, <vague>]
  duck:
    [<someone> ducks, <someone> crouches, <someone> ducks down, <someone> squats, <someone> gets low, duck, crouch down,
     <someone> ducks under <obstacle>, <someone> crouches beneath <obstacle>, <someone> lowers <the> head, get down,
     <someone> bends <the> knees and sinks, a quick duck, a deep squat, <someone> drops into a crouch, stoop,
     <someone> hunkers down, <someone> dips under <obstacle>, go under <obstacle>, <someone> keeps <the> head down]
  lean:
    [<someone> <leans> <direction.way>, <someone> <leans> <direction.way> <past> <obstacle>, a <lean> <direction.way>,
     <lean> <direction.way>, <someone> moves <the> head <direction.way>, <someone> shifts <the> body <direction.way>]
  rest:
    [<someone> rests, <someone> stands still, <someone> waits, <someone> does nothing, <someone> holds still, wait,
     <someone> keeps <hand_plural> still, a pause, stay idle, <someone> takes a breather, do not move, hold the pose,
     <someone> stays ready, <someone> stops swinging, <someone> relaxes, freeze, <someone> is motionless, no swing]

someone: ["", "", "", "", "", "", the player, she, he]
the: [the, the, the, the, the, his, her, their, your, my]
obstacle: [the wall, an obstacle, the barrier, it, the blow]
leans: [leans, dodges, sidesteps, steps, sways, slips, tilts, evades, swerves, shuffles, weaves]
lean: [lean, dodge, sidestep, step, sway]
past: [past, around, to avoid, to get clear of, away from]

# A swing whose caption states its direction, if it has one.
aimed:
  - <someone> <swings> <course> <with> <manner>
  - <someone> <swings> <course> <with> <manner>
  - <someone> <swings> <manner> <course> <with>
  - <someone> <swings> <with> <course> <manner>
  - <someone> <swings> <target> <course> <with>
  - <someone> <swings> <course> <through> <with>
  - <someone> <moves> <the> <tool> <course> <manner>
  - <someone> <moves> <the> <tool> <course> <manner>
  - <someone> <moves> <the> <tool> <manner> <course> <through>
  - <someone> <makes> a <sort> <cut> <course> <with>
  - <someone> <makes> a <sort> <direction.adjective> <cut> <with>
  - <someone> <makes> a <direction.adjective> <hand.adjective> <cut>
  - <someone> <makes> a <hand.adjective> <cut> <course>
  - <someone> <uses> <the> <tool> to <swing> <course>
  - <someone> <direction.verb> <with> <manner>
  - <someone> <direction.carries> <the> <tool> <manner>
  - <someone> <starts> <direction.start> and <ends> <direction.end> <with>
  - <with>, <someone> <swings> <course> <manner>
  - <with>, <swing> <course>
  - from <direction.start>, <someone> <moves> <the> <tool> <toward> <direction.end>
  - from <direction.start>, <swing> <course> <with>
  - <swing> <course> <with> <manner>
  - <swing> <target> <course> <with>
  - <move> <the> <tool> <course> <manner>
  - <move> <the> <tool> so that it <goes> <course>
  - <the> <tool> <goes> <course> <manner>
  - <the> <tool> <swings> <course> <through>
  - <the> <tool> <starts> <direction.start> and <ends> <direction.end>
  - <the> <tool> should <swing> <course>
  - <the> <tool> <makes> a <sort> <direction.adjective> <cut>
  - <tool> <goes> <course>
  - <tool>, <course>
  - "<tool>: <direction.adjective> <cut>"
  - <tool> <direction.way>
  - <direction.way> <with>
  - <direction.adjective> <cut>, <tool>
  - <direction.adjective> <cut> <with>
  - <hand.adjective> <cut> <course>
  - <hand.adjective> <direction.adjective> <cut>
  - a <sort> <direction.adjective> <cut> <with>
  - a <sort> <cut> <course> <with>
  - a <sort> <cut> <with>, <going> <course>
  - a <sort> <hand.adjective> <cut> that <goes> <course>
  - a <direction.adjective> <cut> of <the> <tool>, <course>
  - a <direction.noun> <with>
  - <hand.adjective> <direction.noun>
  - <someone> <swings> <course> <manner>
  - a <sort> <direction.adjective> <cut>
vague:
  - <someone> <swings> <with> <manner>
  - <someone> <swings> <target> <manner>
  - a <sort> <cut> <with>
  - a <stroke> <with>
  - a <sort> <stroke>
  - <someone> <makes> a <stroke> <with>
  - <someone> <makes> a <hand.adjective> <stroke>
  - <someone> <swings> <target> with a <stroke>
  - <hand.adjective> <stroke> <cut>
stroke: {forehand: [forehand], backhand: [backhand]}

swings:
  [swings, slashes, cuts, slices, strikes, swipes, sweeps, hits, carves, hacks, whips, flicks, lashes, cleaves, rips,
   swats, attacks, scythes, slashes, cuts, swings, snaps, tears, slaps, arcs]
swing:
  [swing, slash, cut, slice, strike, swipe, sweep, hit, carve, hack, whip, flick, lash, cleave, rip, swat, attack, go]
moves:
  [swings, brings, moves, sweeps, whips, drives, takes, sends, flicks, pulls, draws, throws, drags, carries, pushes,
   flings, snaps, runs, guides, hurls, yanks, slides, waves, angles]
move: [swing, bring, move, sweep, whip, drive, take, send, flick, pull, draw, throw, drag, push, fling, snap, let]
goes: [goes, travels, moves, sweeps, comes, flies, heads, arcs, runs, passes, shoots, streaks, flashes, whistles]
going: [going, heading, moving, travelling, aimed, angled, directed, running, ""]
makes: [makes, does, performs, delivers, throws, executes, gives, unleashes, tries, plays, uses, traces, draws, wants]
uses: [uses, takes, readies, picks]
starts: [starts at, begins at, starts from, winds up at, leaves, sets off from, starts near, is cocked at, enters at]
ends: [ends at, finishes at, ends up at, stops at, arrives at, <goes> to, finishes near, exits at, <swings> toward]
toward: [to, to, to, toward, towards, into, at, over to, through to, all the way to, out to, for]
cut: [swing, slash, cut, slice, strike, swipe, sweep, stroke, blow, hit, arc, flick, motion, attack, move, line]
target: [it, the target, the air, at the target, through it]
through: ["", "", through <target>, into <target>, in an arc, in a line]

sort: ["", "", "", "", "", <size.adjective>, <speed.adjective>, clean, single, neat, smooth, simple, nice, crisp]
manner: ["", "", "", "", "", "", "", <size.adverb>, <speed.adverb>, <speed.adverb>, cleanly, smoothly, neatly]
size.adjective:
  big: [big, wide, huge, large, full, broad, long, great, sweeping]
  small: [small, short, tight, tiny, little, compact]
size.adverb:
  big: [widely, in a wide arc, with a full swing, in a big arc, with the whole arm]
  small: [a little, in a short arc, from the wrist, slightly, in a small motion]
speed.adjective:
  fast: [fast, quick, hard, sharp, powerful, swift, fierce, violent, strong, heavy]
  slow: [slow, gentle, lazy, soft, light, relaxed, easy]
speed.adverb:
  fast: [fast, quickly, hard, sharply, with force, swiftly, at full speed, fiercely]
  slow: [slowly, gently, lazily, softly, lightly, calmly]

# The hand
with: [<by> <the> <tool>, <by> <the> <tool>, <by> <the> <tool>, <by> <tool>, <hand.adverb>]
by: [with, with, with, with, with, using, using, by, from, on]
tool: [<hand.tool>]
hand.tool:
  left: [left <held>, left <held>, left <held>, left <held>, left <held>, left-hand <blade>, left,
         <blade> in <the> left hand, <blade> on the left, lh]
  right: [right <held>, right <held>, right <held>, right <held>, right <held>, right-hand <blade>, right,
          <blade> in <the> right hand, <blade> on the right, rh]
  both: [two <plural>, left and right <plural>, pair of <plural>]
hand.adverb:
  left: [left-handed, with the left, ", left hand", (left hand), ", left <blade>", with just the left <held>]
  right: [right-handed, with the right, ", right hand", (right hand), ", right <blade>", with just the right <held>]
  both: [<hand_both>, <hand_both>, <hand_both> at once, <hand_both> together, two-handed]
hand.adjective:
  left: [left-handed, left-hand, left hand, left-arm, left <blade>]
  right: [right-handed, right-hand, right hand, right-arm, right <blade>]
  both: [two-handed, double, both-hand, twin]
hand_both: [with <hand_plural>, using <hand_plural>]
hand_plural: [both <plural>]
held: [hand, hand, hand, hand, arm, wrist, fist, <blade>, <blade>, <blade>, <blade>]
blade: [blade, sword, weapon, controller]
plural: [hands, hands, arms, blades, swords]

# The direction
course:
  - <direction.way>
  - <direction.way>
  - <direction.way>
  - <direction.way>
  - <direction.line> <direction.way>
  - <direction.line> <direction.way>
  - <direction.line> <toward> <direction.end>
  - <toward> <direction.end>
  - <toward> <direction.end>
  - from <direction.start> <toward> <direction.end>
  - from <direction.start> <toward> <direction.end>
  - <direction.line> from <direction.start> to <direction.end>
  - from <direction.start> <direction.rise> to <direction.end>
  - <direction.rise> <toward> <direction.end>
  - <toward> <direction.end> from <direction.start>
  - <direction.way> from <direction.start>
  - <direction.way>, <toward> <direction.end>
  - <direction.way>, from <direction.start> to <direction.end>
  - from <direction.start>
  - ", starting at <direction.start> and <ending> <direction.end>"
  - <direction.span>
  - <direction+hand.way>
ending: [ending at, finishing at, ending up at, going to, stopping at]

up: [up, up, up, upward, upwards, skyward, higher]
down: [down, down, down, downward, downwards, floorward, lower]
left: [left, to the left, to the left, leftward, leftwards, to <the> left, toward the left, over to the left]
right: [right, to the right, to the right, rightward, rightwards, to <the> right, toward the right, over to the right]
rising: [upward, rising, ascending, climbing, up, low-to-high, upwards]
falling: [downward, falling, descending, dropping, down, high-to-low, downwards, plunging]
level: [horizontally, sideways, across, flat, level, straight, laterally, straight across, at chest height]
upright: [straight, straight, vertically, directly, dead straight]
slanted: [diagonally, diagonally, on a diagonal, at an angle, at a slant, at 45 degrees, obliquely, slantwise]
diagonal: [diagonal, diagonal, slanting, angled, oblique, 45-degree]
high: [top, upper, high]
low: [bottom, lower, low]
corner: ["", "", corner]

top:
  [the top, the top, the ceiling, the sky, above, overhead, high, up high, head height, above <the> head, north,
   twelve o'clock, 12 o'clock, the roof, the heavens]
bottom:
  [the bottom, the bottom, the floor, the ground, below, underneath, low, down low, knee height, <the> feet, south,
   six o'clock, 6 o'clock, the waist, beneath]
left_side: [the left, the left, <the> left, left, the left side, the left edge, the left wall, the far left, west,
            nine o'clock, 9 o'clock, the left-hand side]
right_side: [the right, the right, <the> right, right, the right side, the right edge, the right wall, the far right, east,
             three o'clock, 3 o'clock, the right-hand side]
top_left:
  [the <high> left <corner>, the <high> left <corner>, the <high>-left <corner>, <high> left, <the> left shoulder,
   high on the left, above the left shoulder, the north-west, northwest, ten o'clock, the ceiling on the left]
top_right:
  [the <high> right <corner>, the <high> right <corner>, the <high>-right <corner>, <high> right, <the> right shoulder,
   high on the right, above the right shoulder, the north-east, northeast, two o'clock, the ceiling on the right]
bottom_left:
  [the <low> left <corner>, the <low> left <corner>, the <low>-left <corner>, <low> left, <the> left <leg>,
   low on the left, beside the left <leg>, the south-west, southwest, eight o'clock, the floor on the left]
bottom_right:
  [the <low> right <corner>, the <low> right <corner>, the <low>-right <corner>, <low> right, <the> right <leg>,
   low on the right, beside the right <leg>, the south-east, southeast, four o'clock, the floor on the right]
leg: [hip, hip, knee, foot]

direction.end:
  {up: [<top>], down: [<bottom>], left: [<left_side>], right: [<right_side>],
   up-left: [<top_left>], up-right: [<top_right>], down-left: [<bottom_left>], down-right: [<bottom_right>]}
direction.start:
  {down: [<top>], up: [<bottom>], right: [<left_side>], left: [<right_side>],
   down-right: [<top_left>], down-left: [<top_right>], up-right: [<bottom_left>], up-left: [<bottom_right>]}
direction.line:
  {up: [<upright>], down: [<upright>], left: [<level>], right: [<level>],
   up-left: [<slanted>], up-right: [<slanted>], down-left: [<slanted>], down-right: [<slanted>]}
direction.rise:
  {up: [<up>], down: [<down>], left: [across, over], right: [across, over],
   up-left: [<up>], up-right: [<up>], down-left: [<down>], down-right: [<down>]}
direction.way:
  up: [<up>]
  down: [<down>]
  left: [<left>]
  right: [<right>]
  up-left: [<up> and <left>, <up> and <left>, <up> <left>, <left> and <up>, up-left, "<up>, <slanting> left"]
  up-right: [<up> and <right>, <up> and <right>, <up> <right>, <right> and <up>, up-right, "<up>, <slanting> right"]
  down-left: [<down> and <left>, <down> and <left>, <down> <left>, <left> and <down>, down-left, "<down>, <slanting> left"]
  down-right:
    [<down> and <right>, <down> and <right>, <down> <right>, <right> and <down>, down-right, "<down>, <slanting> right"]
slanting: [slanting, angling, veering, drifting, leaning, bearing]
direction.span:
  up: [bottom to top, low to high, floor to ceiling, from the ground up, bottom-up]
  down: [top to bottom, high to low, ceiling to floor, from the top down, top-down]
  left: [right to left, from right to left, right-to-left, east to west]
  right: [left to right, from left to right, left-to-right, west to east]
  up-left: [<low> right to <high> left, <up> from right to left, right to left while rising]
  up-right: [<low> left to <high> right, <up> from left to right, left to right while rising]
  down-left: [<high> right to <low> left, <down> from right to left, right to left while falling]
  down-right: [<high> left to <low> right, <down> from left to right, left to right while falling]
direction.adjective:
  up: [<rising>, <rising>, vertical <rising>, straight <rising>, bottom-to-top]
  down: [<falling>, <falling>, vertical <falling>, straight <falling>, top-to-bottom, overhead]
  left: [leftward, leftward, right-to-left, horizontal leftward, flat right-to-left, left-going]
  right: [rightward, rightward, left-to-right, horizontal rightward, flat left-to-right, right-going]
  up-left: [up-left, <rising> leftward, <diagonal> up-left, up-and-left, <rising> right-to-left, north-west]
  up-right: [up-right, <rising> rightward, <diagonal> up-right, up-and-right, <rising> left-to-right, north-east]
  down-left: [down-left, <falling> leftward, <diagonal> down-left, down-and-left, <falling> right-to-left, south-west]
  down-right:
    [down-right, <falling> rightward, <diagonal> down-right, down-and-right, <falling> left-to-right, south-east]
direction.noun:
  up: [<upswing>]
  down: [<downswing>]
  left: [horizontal <cut> <left>, side <cut> <left>, level <cut> <left>]
  right: [horizontal <cut> <right>, side <cut> <right>, level <cut> <right>]
  up-left: [<upswing> <left>, <rising> <diagonal> <left>, <diagonal> <upswing> <left>, <rising> <cut> <left>]
  up-right: [<upswing> <right>, <rising> <diagonal> <right>, <diagonal> <upswing> <right>, <rising> <cut> <right>]
  down-left: [<downswing> <left>, <falling> <diagonal> <left>, <diagonal> <downswing> <left>, <falling> <cut> <left>]
  down-right:
    [<downswing> <right>, <falling> <diagonal> <right>, <diagonal> <downswing> <right>, <falling> <cut> <right>]
upswing: [uppercut, upswing, upstroke, upcut, scoop, lift]
downswing: [chop, downswing, downstroke, downcut, hammer blow, overhead smash]
direction.verb:
  up: [<rises>, <rises> <up>]
  down: [<falls>, <falls> <down>]
  up-left: [<rises> <left>, <rises> <toward> <top_left>, <rises> <slanted> <left>]
  up-right: [<rises> <right>, <rises> <toward> <top_right>, <rises> <slanted> <right>]
  down-left: [<falls> <left>, <falls> <toward> <bottom_left>, <falls> <slanted> <left>]
  down-right: [<falls> <right>, <falls> <toward> <bottom_right>, <falls> <slanted> <right>]
rises: [uppercuts, scoops, rises, climbs, soars, ascends]
falls: [chops, hammers, smashes, dives, falls, plunges, descends, slams]
direction.carries:
  up: [raises, lifts, hoists, raise, lift]
  down: [lowers, drops, slams, plunges, lower, drop, brings down]
direction+hand.way:
  left right: [across the body, inward, <level> across the chest, across the body to the left]
  right left: [across the body, inward, <level> across the chest, across the body to the right]
  left left: [outward, away from the body, out to the side, outward to the left]
  right right: [outward, away from the body, out to the side, outward to the right]
  up-left right: [<up> and across the body, <up> and inward, <up> to the opposite shoulder]
  up-right left: [<up> and across the body, <up> and inward, <up> to the opposite shoulder]
  down-left right: [<down> and across the body, <down> and inward, <down> to the opposite hip]
  down-right left: [<down> and across the body, <down> and inward, <down> to the opposite hip]
  up-left left: [<up> and outward, <up> and away from the body]
  up-right right: [<up> and outward, <up> and away from the body]
  down-left left: [<down> and outward, <down> and away from the body]
  down-right right: [<down> and outward, <down> and away from the body]
