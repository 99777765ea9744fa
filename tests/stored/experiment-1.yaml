version: 1
out: experiment-1
players: [kept]
seeds: [0, 1]
sweep:
  selector: [first]
