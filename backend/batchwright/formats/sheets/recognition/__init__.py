"""What each sheet of a file is and what each column means, from headings, values and the plant's own names."""
