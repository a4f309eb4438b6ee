"""A program that reads a workbook on standard input, and pickles its sheets to standard output.

The library fills the whole rectangle around a sheet's cells, up to gigabytes, and aborts its process if it cannot. So
a small file could end the server. This program therefore runs apart, with little memory. It imports nothing of
Batchwright outside this folder, so that it starts quickly.
"""
