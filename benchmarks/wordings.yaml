# Model-written instructions for one swing, by hand and by the direction of the blade. Their writer had not seen the
# phrases that captions are made from. `development` chose the text encoder and guided the phrases; `test` did neither.
development:
  left:
    right:
      - swings the left saber to the right
      - Cut right with your left hand.
      - left hand, horizontal slash from left to right
      - a flat rightward swipe with the left
      - The player drags the left blade across the chest toward the right wall.
      - with the left arm, clears the table in one level sweep to the right
      - left saber goes straight across and ends up on the right
      - Whip that left sword rightwards, keeping it parallel to the floor
    up-right:
      - slashes up and to the right with the left hand
      - left hand diagonal, bottom left to top right
      - Swing your left saber toward the upper right corner.
      - a rising cut to the right, left-handed
      - The left blade starts by the left hip and finishes above the right shoulder.
      - flings the left sword skyward on a rightward slant
      - up-right slice, left saber
      - using the left hand, carve a line that climbs to the right
    up:
      - swings up with the left hand
      - Left saber straight up.
      - an upward cut with the left blade
      - slice from bottom to top using your left hand
      - The player throws a left-handed uppercut with the sword.
      - left arm rips the blade from the floor to the ceiling
      - Start with the left saber at your knee and lift it vertically through the block
      - a quick flick of the left wrist sends the blade skyward
    up-left:
      - cuts up and left with the left saber
      - Left hand slashes toward the top left.
      - diagonal from lower right to upper left with the left hand
      - make a left-handed swing that goes upward and to the left
      - Draws the left sword from the right hip and flings it out high on the left.
      - left blade, rising leftward diagonal
      - backhand the left saber up past your left shoulder, starting low on the right
      - the left hand's blade soars off into the upper left corner
    left:
      - slashes to the left with the left hand
      - Swipe the left saber from right to left.
      - left hand, sideways cut going left
      - a level backhand out to the left with the left blade
      - The left sword begins at the right shoulder and travels flat across to the left.
      - swats leftward with the left as if shooing a fly
      - use your left hand to slice horizontally toward the left side
      - left arm throws the curtain open, blade sweeping straight left
    down-left:
      - swings the left hand down and to the left
      - Cut toward the bottom left with the left saber.
      - left-handed slash from top right to bottom left
      - down-left chop, left hand
      - From beside the right ear, the left blade falls away past the left hip.
      - with your left, hack downward on a slant to the left
      - the left sword dives for the lower left corner
      - flicks the rain off the left saber with a sharp stroke down and leftward
    down:
      - chops down with the left hand
      - Bring the left saber straight down.
      - left hand downward slash
      - a vertical cut from top to bottom with the left blade
      - The player raises the left sword overhead and splits the block like firewood, straight to the floor.
      - hammer it down with your left
      - left saber drops like a guillotine
      - using the left arm, strikes directly downwards
    down-right:
      - slices down and to the right with the left saber
      - Left hand, top left to bottom right.
      - swing your left blade diagonally toward the lower right
      - a left-handed cut going downward and rightward
      - The left sword comes off the left shoulder and cleaves through to the right hip.
      - descending slash to the right, with the left hand
      - Drive the left saber from high on the left down toward your right foot
      - left arm brings the blade crashing into the bottom right corner
  right:
    right:
      - cuts to the right with the right hand
      - Right saber, left to right.
      - swing your right blade horizontally to the right
      - a rightward slash made with the right hand
      - The right arm uncoils from the left side in a flat backhand to the right.
      - throws the right sword out to the right like a frisbee, dead level
      - with the right, skim along the horizon heading right
      - right hand slices sideways and finishes at the right edge
    up-right:
      - swings the right saber up and to the right
      - Slash to the top right with your right hand.
      - right hand cuts from the lower left to the upper right
      - upward diagonal to the right, right blade
      - Unsheathes the right sword from the left hip and sweeps it high out to the right.
      - the right saber takes off like a plane, climbing rightward
      - with the right arm, strike up and right at forty-five degrees
      - a right-handed flourish that starts at the left knee and ends above the right shoulder
    up:
      - slashes upward with the right hand
      - Cut straight up with the right saber.
      - right hand upswing
      - the right blade goes from low to high in a vertical line
      - Scoop the right sword up toward the ceiling
      - launches the block at the sky with a vertical right-handed stroke
      - With the right hand, the player unzips the target from bottom to top.
      - rising vertical slice, right saber
    up-left:
      - slices up and to the left with the right hand
      - Right saber to the upper left.
      - swing from bottom right to top left using the right hand
      - a right-handed diagonal cut, upward and leftward
      - The right blade rises from the right hip and crosses over the left shoulder.
      - heaves the right sword up toward the left corner of the ceiling
      - Start low on the right and rip your right saber through to high left
      - right arm, climbing slash that leans left
    left:
      - swings left with the right hand
      - Slice from right to left with your right saber.
      - right hand horizontal cut to the left
      - a leftward sweep of the right blade
      - The player hits a flat forehand with the right sword, following through to the left.
      - mows across to the left at waist height with the right arm
      - right saber slaps the block sideways toward the left wall
      - Keep your right hand level and pull the blade over to your left
    down-left:
      - slashes down and left with the right saber
      - Right hand, diagonal to the bottom left.
      - cut from the upper right to the lower left with your right hand
      - the right blade swings downward and to the left
      - A samurai cut with the right hand, from the right shoulder to the left hip.
      - buries the right sword in the lower left corner with a slanting chop
      - with the right arm, swoop from high right toward the left ankle
      - falling leftward strike, right-handed
    down:
      - cuts downward with the right hand
      - Swing your right saber down.
      - right hand, top to bottom
      - a straight downward chop with the right blade
      - The right sword falls from above the head to the ground in one plumb line.
      - slams the right saber down like a judge's gavel
      - With your right, cleave the block vertically, starting high and ending low
      - right-handed downstroke
    down-right:
      - swings down and to the right with the right hand
      - Slash the right saber toward the bottom right.
      - right hand goes diagonally from upper left to lower right
      - down-right cut with the right blade
      - Starting at the left ear, the right sword whips down and out past the right thigh.
      - a right-handed backhand that slopes downward to the right
      - let the right saber plunge from high left to low right
      - the player's right arm rakes the blade toward the floor on a rightward slant
test:
  left:
    right:
      - left hand slashes right
      - Move the left saber sideways from the left side to the right side.
      - hits the block to the right using the left hand
      - rightward cut, left blade
      - Holding it at rib height the whole way, the player scythes the left sword over to the right.
      - a lefty forehand, flat and fast, travelling to the right
      - Cross out the word with your left saber, one horizontal line drawn left to right
      - from nine o'clock to three o'clock with the left hand
    up-right:
      - left saber cuts diagonally up to the right
      - With your left hand, hit upward and to the right.
      - a swipe to the top right with the left
      - goes from low left to high right with the left blade
      - The sword in the left hand traces a rising stock chart, higher and higher toward the right.
      - Dip to your left ankle, then send the left saber flying up and across to the right
      - left-hand strike, angled right and up
      - tears an uphill gash toward the right with the left sword
    up:
      - left hand cuts upwards
      - Do an upward swing with the left saber.
      - strikes from below, straight up, with the left hand
      - left blade, up
      - The saber in the player's left hand shoots up like a geyser.
      - Flip a pancake with your left sword, snapping it directly upward
      - hoists the left blade from waist level to above the head in a vertical slice
      - a bottom-up stroke for the left arm
    up-left:
      - left hand swings diagonally up to the left
      - Aim the left saber's cut at the upper left.
      - an up-left slash using the left hand
      - slices leftward and upward with the left blade
      - Reach across to your right pocket with the left hand, then lash up and away to the left.
      - the left sword springs out of the bottom right corner and exits at the top left
      - like a disco dancer, sweeps the left saber from low right to high left
      - left arm opens like a wing, the edge slanting up toward the left
    left:
      - left saber swings left
      - Make a horizontal cut to the left with your left hand.
      - goes right to left with the left blade
      - leftward slice, left-handed
      - Without rising or dipping, the left sword glides from the right side of the lane to the left.
      - Wipe the fog off the mirror with your left saber in one flat pass to the left
      - knocks the cube off to the left with a sidelong blow of the left hand
      - the weapon in the left fist lashes out sideways, heading left
    down-left:
      - left hand cuts diagonally down to the left
      - Use the left saber to slash to the lower left.
      - a downward, leftward swipe of the left blade
      - strikes from high right to low left with the left hand
      - The player winds the left arm over the right shoulder and unloads toward the floor on the left.
      - Send your left sword skiing downhill to the left
      - left-hand hit, angled left and down
      - shears through the cube with the left saber, in at its top right corner and out at its bottom left
    down:
      - left hand swings down
      - Slice downwards with your left saber.
      - hits the block from above, straight down, using the left hand
      - down cut, left blade
      - The left arm comes down as if beating a huge drum.
      - Drive a tent peg into the ground with one vertical blow of the left sword
      - pulls the left saber from head height directly to the knees
      - twelve o'clock down to six with the left
    down-right:
      - left saber slashes diagonally down to the right
      - Chop to the lower right with your left hand.
      - from the upper left corner to the lower right one, cuts with the left blade
      - left-hand swipe, down and right
      - The left sword follows the line of a seat belt, left collarbone to right pocket.
      - Cock your left arm high on its own side, then hew across and down to the right
      - a comet of a stroke from the left hand, streaking earthward and to the right
      - sinks the left blade through the cube on a diagonal, leaving by the bottom right
  right:
    right:
      - right hand swipes right
      - Use your right saber to cut across to the right.
      - slashes from the left side to the right side with the right hand
      - sideways hit to the right, right blade
      - The player underlines the whole sentence with the right sword, left margin to right margin.
      - Shove the sliding door open with your right saber, one flat stroke going right
      - brushes the cube aside with a horizontal, rightward snap of the right wrist
      - the blade in the right hand races rightward at a constant height
    up-right:
      - right hand slices diagonally up to the right
      - Take the right saber from bottom left to top right.
      - an upper-right swing with the right hand
      - hits rightward and upward using the right blade
      - The right sword draws the long tail of a check mark, up and off to the right.
      - Toss confetti with your right arm, blade sweeping from low left to high right
      - right-hander's backhand, ascending toward the right
      - crouches, then fires the right saber up a steep ramp to the right
    up:
      - right saber swings up
      - Using your right hand, slice upwards.
      - a cut from the bottom straight to the top, right hand
      - strikes up with the right blade
      - The right sword gets under the cube and erupts vertically through it.
      - Give it an uppercut with the right, belt to forehead
      - yanks the right saber heavenward with no sideways drift
      - like a conductor's upbeat, the right hand whisks the blade straight up
    up-left:
      - right hand cuts diagonally up to the left
      - Swipe toward the top left corner with the right saber.
      - up and left slash, right hand
      - takes the right blade from the lower right to the upper left
      - Like a topspin forehand, the right sword starts by the right knee and wraps up past the left ear.
      - Throw salt over your left shoulder with the right saber, swinging up from low on the right
      - an ascending stroke by the right arm, bearing left
      - the saber in the right hand surges leftward and skyward at once
    left:
      - right hand slashes to the left
      - Cut leftwards with the right saber.
      - a right-to-left swing using the right hand
      - right blade, straight across, going left
      - The player swings the right sword like a baseball bat, level all the way round to the left.
      - Turn a giant page with your right saber, flat from the right edge to the left edge
      - lops the heads off the daisies with a horizontal right-handed pass to the left
      - three o'clock across to nine o'clock, sword in the right hand
    down-left:
      - right hand chops diagonally down to the left
      - Bring your right saber from top right to bottom left.
      - a slice to the lower left with the right hand
      - hits leftward and downward using the right blade
      - Like a pitcher following through, the right arm hurls the blade from high right to the left knee.
      - Hack through the vines with your right sword, angling down toward the left
      - right saber tumbles down a slope that runs off to the left
      - one heavy right-hand blow, entering above on the right and leaving below on the left
    down:
      - right saber slices straight down
      - Hit downwards with your right hand.
      - does a down swing with the right blade
      - vertical slash, high to low, right hand
      - The executioner's stroke, with the right sword plummeting straight at the floor.
      - Halve the melon from above with one vertical drop of your right saber
      - the right arm smashes the blade groundward, veering to neither side
      - pulls down the window blind with a stroke of the right-hand sword
    down-right:
      - right saber cuts diagonally down to the right
      - With the right hand, slice from top left to bottom right.
      - a swing to the lower right using the right hand
      - right-hand strike, right and downward
      - The right blade leaves the left shoulder and lands low, just outside the right foot.
      - Slide your right sword down the banister, descending toward the right
      - dismisses the cube with a scornful flick of the right saber, down and away to the right
      - quick as lightning, the right hand scores a line from high on the left to low on the right
