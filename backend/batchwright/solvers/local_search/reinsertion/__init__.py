"""Ruin and recreate on the timing graph: a few batches come out, and go back where they fit best."""
