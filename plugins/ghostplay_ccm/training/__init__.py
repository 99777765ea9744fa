"""The trainers of the motion-generating network and of a classifier that identifies players.

Start at `generator`, which trains the first with `batches` and `losses`. `oracle` trains the classifier. Both run in
`loop`, with the `settings` that they share.
"""
