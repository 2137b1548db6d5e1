"""A simulator of the NYSE floor broker's e-Quotes, pegging and discretion."""
