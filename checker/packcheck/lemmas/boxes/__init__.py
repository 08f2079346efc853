"""Bounds on S and H, by one ball and a tree of boxes."""
