"""Topic adaptation, self-training and mining, and the means to judge them."""
