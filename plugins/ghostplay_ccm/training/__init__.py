"""The trainers of the learned player and of the player classifier.

Start at `generator`, which uses `batches` and `losses`. `oracle` trains the classifier. Both run in `loop`, with the
`settings` that they share.
"""
