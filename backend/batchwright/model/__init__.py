"""Problems, results and their rules: plain data, no I/O."""
