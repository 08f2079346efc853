"""Bounds on P and C, by one ball and a cover of all balls."""
