"""A cascade file into the river and the plants of the models."""
