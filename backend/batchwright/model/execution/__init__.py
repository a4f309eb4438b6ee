"""A schedule as the plant carries it out: its batches by order, their actual times, and the problem that is left."""
