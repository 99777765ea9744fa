"""Training the difficulty model `demand` on human plays.

Start at trainer.py. records.py and tables.py read the data, and corpus.py stacks it into arrays. torch_network.py has
the network and its loss, and calibration.py turns the trained network's outputs into probabilities and stars.
"""
