"""The market, with no Qt, threads, wall clock or global state."""
