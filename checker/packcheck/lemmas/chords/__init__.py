"""Exact values of all three measures, by chords."""
