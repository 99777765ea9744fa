"""Playtesting: having simulated players play a map, to get its star ratings, its problems and a report.

Start at `api.playtest`, which builds a `spec.PlaytestSpec` and runs it to get a `results.Playtest`. The `findings`
package decides which places a mapper should look at, and the `report` package saves the results. `comparison`,
`mending`, `watching` and `scoring` are behind the commands compare, mend (fix problems automatically), watch and score.
"""
