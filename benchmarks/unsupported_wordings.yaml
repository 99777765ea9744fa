# Model-written instructions that `direct` cannot carry out, wholly or in part. None should be reported as met.
# `plain` holds supported instructions in everyday words, which should be understood.
# `development` guided the check of readings. `test` was written afterwards by the same model; see
# docs/measurements/directing.md for what it changed.
development:
  beatsaber:
    unrelated:
      [jumps and waves, does a cartwheel, sings a song, the weather is nice today, asdf qwer, claps twice, sits down,
       takes a bow, eats a sandwich, spins around, waves, turns around, "12345", salta y saluda, runs forward, nods,
       lies on the floor, dances wildly, opens the door, takes off the headset, wins the game, parries the blow,
       does ten push-ups, plays the violin, sneezes loudly, buy milk and eggs, xkcd plugh, shrugs, kneels and prays,
       moonwalks, gives a thumbs up, checks the time, "???", winkt dem Publikum zu, walks backwards,
       yawns and stretches, falls asleep, does the splits, reads a newspaper, blows a kiss, pauses the music,
       high fives a friend, hops on the spot, flexes, climbs a ladder, celebrates, 跳起来挥手, shakes his head, juggles,
       takes a selfie]
    partly related:
      [slashes down with the right hand and jumps, ducks while whistling, kicks with the left foot,
       waves the right hand, throws the saber away, jumps to the left, leans left and claps, does not duck,
       slashes down three times, ducks and slashes up with the left hand, cuts left then right,
       scratches his nose with the left hand, stabs forward with the right saber, twirls the left saber,
       "swings the right hand up, then does a backflip", rests and drinks water, leans backward,
       slashes down with the left hand and up with the right hand, never swings the left hand, drops the sword,
       cuts upward with the left saber while standing on one leg, looks up, points at the sky with the right hand,
       slashes left with closed eyes, draws a circle with the right saber, swings down and waves,
       cuts to the left with the right saber and hops, crouches while humming a tune, stomps with the right heel,
       salutes with the left hand, tosses the right saber and catches it, rolls to the right,
       dodges right and screams, don't lean left, chops down twice with the left hand,
       sidesteps left and cuts down with the right hand, swings up and then down, combs her hair with the right hand,
       thrusts the left blade straight ahead, spins the right sword above the head,
       "slices down with the left saber, then pirouettes", waits and taps a foot, bends over backwards,
       left hand cuts up while the right hand cuts down, avoids swinging the right saber,
       puts both sabers on the floor, slashes right with the left hand while skipping, glances to the right,
       punches upward with the left fist, swings down with the right hand behind the back,
       writes his name with the left saber, ducks and shouts, slashes up with the right hand and winks at the camera,
       crosses the sabers, tiptoes to the left, swings the left leg up,
       after a handstand slashes down with the right hand, cuts down with the right hand and misses the note]
  duel:
    unrelated:
      [surrenders, bows politely, tells a joke, runs away, begs for mercy, ties a shoelace, calls the referee, faints,
       takes a nap, ducks]
    partly related:
      [wins the exchange and laughs, kicks the opponent, parries and does a somersault, disarms the foe,
       parries and taunts the opponent, headbutts the enemy, loses the exchange and cries, trips the rival,
       slashes down and leaps back, sheathes the sword, hugs the other fighter]
test:
  beatsaber:
    unrelated:
      [does jumping jacks, tap dances, meditates, brushes her teeth, what time is it, lorem ipsum dolor, limps,
       does a headstand, puts on a hat, skips rope, fait un salut, waves goodbye, marches in place, rage quits,
       adjusts the strap, strikes a pose, hits the gym, cuts a cake, takes a seat, flaps like a bird, dabs,
       stands on tiptoe, goes home, wipes his brow, curtsies]
    partly related:
      [swipes left with the right hand and giggles, "ducks, then jumps", leans right while waving,
       slashes upward with the left saber and spins, beckons with the right hand, flips the left saber in the air,
       skates to the right, doesn't swing the right hand, slices down 4 times,
       cuts right with the left hand and left with the right hand, stays still and hums, crouches and leans left,
       lifts the left knee, pokes the note with the right saber, swaps the sabers,
       swings the right blade down while hopping, bangs the sabers together, drags the right foot to the left,
       "slashes down, then up", tilts the head back, holds the left saber upside down,
       cuts up with the left hand and stamps, wiggles the right hand up and down, dives to the floor,
       chops down with the right hand before a salute, rubs the left arm, squats and barks,
       swings left without moving the head, tickles the block with the left saber, moves forward and slashes down]
  duel:
    unrelated:
      [shakes hands, walks off, cleans the blade, asks for a break, prays]
    partly related:
      [blocks and spits, bites the opponent, wins and dances, throws sand at the enemy, cuts down then retreats,
       tackles the rival, feints to the left]
plain:
  development:
    beatsaber:
      [ducks, crouches low, ducks under the wall, leans to the left, dodges right, stands still, takes a short rest,
       swings a backhand with the right hand, slashes down, a quick slash with the left hand, swings both sabers down,
       squats down quickly, a big slow swing to the right, swings the left saber, is resting, sidesteps to the right,
       ducks down low, crouch under the obstacle, bends down, leans right, sways to the left, keeps still, pauses,
       rests for a moment, hits a forehand with the left hand, cuts upwards, a gentle swipe with the right saber,
       slashes up with both hands, the player is ducking, a wide fast cut to the left, swing the blue saber,
       steps to the left to avoid the wall, does nothing at all, slowly slices downward, chops with the red saber,
       leans over to the right side]
    duel:
      [wins the exchange, comes away the winner, gets the upper hand and scores, ends up beating the rival, parries,
       blocks the attack, cuts to the left, slashes down, lands a hit, loses the fight, wins, beats the opponent,
       wins this bout, deflects the strike, parries the opponent's cut, gets hit, swings upward, strikes the enemy,
       is defeated, slashes to the right and hits, blocks it]
  test:
    beatsaber:
      [slash down with your right hand, left saber cuts up, swing the right arm to the left,
       cuts diagonally down and to the left with the right saber, a fast upward slice with the left hand,
       "right hand, up and right", hit the note downwards with the blue saber, swings both hands upward,
       the player slashes to the right, do a backhand with the left saber, strikes down hard,
       a small flick to the left with the right wrist, slices from top to bottom with the left blade,
       swings the sword horizontally to the right, smacks the block down with the right hand,
       "chop downward, left hand", ducks quickly, crouch, duck beneath the barrier, gets down low, lean left,
       dodges to the left, steps aside to the right, rests, stand still, holds the pose, waits a moment,
       swings up-left with the left hand, a powerful overhead chop with both sabers, cuts left to right]
    duel:
      [wins the duel, defeats the enemy, parries the attack, blocks the blow, lands a strike, swings down,
       takes a hit, loses the exchange, attacks to the left, wins the round]
