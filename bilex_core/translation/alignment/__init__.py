"""Word alignment: the models of each direction, and joining the two."""
