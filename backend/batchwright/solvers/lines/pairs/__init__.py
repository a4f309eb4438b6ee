"""Sequences as counts of product pairs (Birewar and Grossmann, 1989), however many the batches."""
