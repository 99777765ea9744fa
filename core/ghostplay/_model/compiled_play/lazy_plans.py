"""When a generator's first plan is good enough, so that its others need not be made and scored."""

USUAL_SCORE_AT_START = 1.0
SCORE_TOLERANCE = 0.03  # a plan that scores more than this below the run's usual has lost something
USUAL_SCORE_RATE = 0.2  # of the exponential moving average of the first plans' scores
