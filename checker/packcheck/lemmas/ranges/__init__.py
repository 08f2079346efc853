"""Theorems about families: pieces of a box, ties on them, and ratios that vanish."""
