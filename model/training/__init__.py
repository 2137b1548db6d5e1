"""Lessons, drills, assignments and their scores."""
