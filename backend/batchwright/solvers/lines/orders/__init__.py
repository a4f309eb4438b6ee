"""Common orders of batches on a line: their timing, and the compiled searches over them."""
