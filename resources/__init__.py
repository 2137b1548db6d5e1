"""Lessons, examples, rule notes, themes and the icon."""
