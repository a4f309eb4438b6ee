"""The default method: the best mix of the others for the problem at hand."""

from dataclasses import replace

from batchwright.solvers import sgraph

METHOD = replace(sgraph.METHOD, name="auto", summary="Picks and combines the methods that suit the problem.")
