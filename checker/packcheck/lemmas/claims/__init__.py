"""Ties, the equality of formulas, and verdicts on claims."""
