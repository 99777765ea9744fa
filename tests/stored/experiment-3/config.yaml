version: 1
out: .
maps:
- ../easy
players:
- elite
people: 0
plays_each: 6
shown_s: 30.0
seeds:
- 0
