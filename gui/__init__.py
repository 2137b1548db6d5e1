"""The window: one controller that owns the session, and panels that draw it."""
