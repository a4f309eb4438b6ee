"""Local repair after a move: ruin and recreate on the timing graph, for the least damage. See docs/methods/editing.md.

Its modules import Numba, so they are imported only when a move needs them.
"""
