"""The compiled planner.

Each hand keeps a script of moves, written as goals come into view (`script`, from `reading`, `demands`, `timing`
and `dodging`). `path` turns a script into the pose wanted at any time, and `render` follows it with a limited limb.
"""
