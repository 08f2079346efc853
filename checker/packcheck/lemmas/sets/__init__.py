"""Bounds on H, by one set and cases that hold every set."""
