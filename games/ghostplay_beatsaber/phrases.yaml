# Beat Saber's phrases for captions of motion. They are added to the core's.
blade: [saber, saber, saber, sabre, lightsaber]
plural: [sabers, sabers]
target: [the note, the block, the cube, a note]
hand.tool:
  left: [red <blade>]
  right: [blue <blade>]
