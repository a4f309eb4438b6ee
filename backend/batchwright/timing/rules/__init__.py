"""The rules of timing, a file a rule. `statement` puts together those that are arcs within a batch."""
