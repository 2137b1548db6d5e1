"""The Exchange: one file a rule."""
