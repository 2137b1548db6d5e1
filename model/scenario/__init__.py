"""The scenario language: reading, printing, expectations, and reasons in words."""
