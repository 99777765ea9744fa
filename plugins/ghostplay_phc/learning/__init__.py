"""The policy in PHC's form, and its training."""
