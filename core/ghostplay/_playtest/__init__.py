"""Playtesting: from a map and simulated players to findings, a rating and a report.

Start at `api.playtest`, which builds a `spec.PlaytestSpec` and runs it to get a `results.Playtest`. The `findings`
package decides what a mapper should look at, and the `report` package saves it. `comparison`, `mending`, `watching`
and `scoring` hold the functions behind the commands compare, mend, watch and score.
"""
