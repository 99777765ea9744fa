# Word lists for coverage.py, which finds the words of an instruction that were not understood. They are model-written.

# Stop words, which ask for nothing by themselves.
neutral: >-
  a an the this that these those it its it's his her hers their your my our own one he she they you i we him them
  player fighter character avatar person is are was be been being am has have had do does did should must will would
  can could shall let lets let's please to of in on at by for from with using into onto over off out through across
  along around round past about near beside between toward towards via and or then so but as like if while when
  until before after now here there just very really quite rather fairly somewhat bit all whole more most way also
  too only directly exactly precisely which who whose where make makes making made keep keeps keeping try tries use
  uses perform performs moment briefly come comes away side aside

# Things that people ask for and that no game's captions may say: other actions, other parts of the body, counts and
# negations. A word that is nearer in meaning to one of these than to any word of the captions is not understood.
unsupported: >-
  jump leap bounce spin rotate twirl turn flip somersault backflip cartwheel roll tumble dance walk run march jog crawl
  sit lie kneel bow stretch exercise swim fly climb stumble trip flee chase escape surrender
  kick stamp punch slap stab thrust lunge poke jab shoot push shove grab catch throw toss drop release
  put place carry wave clap point salute greet gesture nod shake wiggle wag scratch rub touch tap pat hug kiss
  look watch stare blink smile laugh cry frown shout scream yell speak talk say sing whistle listen cough breathe
  eat drink cook sleep think pray read write paint open close wear remove buy play miss fail cheer mock
  circle loop zigzag spiral triangle square cross forward backward back behind ahead
  leg legs foot feet toe finger thumb elbow eyes nose mouth tongue hair face
  twice thrice times again repeatedly several many two three four
  not never don't doesn't cannot avoid without instead

# Parts of the body that can mark where a swing starts or ends, but cannot be what swings.
landmarks: foot feet ankle knee thigh hip waist chest shoulder ear

# Words of the captions that name another action when they are not about a blade that goes in some direction.
ambiguous: >-
  wave throw hurl fling drop run push pull draw snap take play shoot fly climb dive fall slide carry pick yank drag lift
  raise slap tear flash whistle soar
