"""A slow, literal model of docs/rules.md, which shares no logic with the engine: lists, ticks and turns.

It is written for both sides at once: `side * price` is higher for the more aggressive price.
"""
