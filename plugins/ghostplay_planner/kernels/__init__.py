"""The compiled planner.

Each hand keeps a script of moves, written as goals come into view (`script`, from `reading`, `circling`, `errors`,
`timing` and `dodging`), as `misreading` leaves them. `room` moves swings clear of the other hand.
`shaping` turns moves into strokes, `path` adds those up to the pose wanted at any time, and `render` follows it with a
limited limb and adds the body's `sway`.
"""
