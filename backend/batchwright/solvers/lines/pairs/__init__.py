"""Sequences as counts of product pairs (Birewar and Grossmann, 1989): their size follows the products, not the batches."""
