"""Tidy timetables."""
