"""Turning chapters into the book, handouts and the command line."""
