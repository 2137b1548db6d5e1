"""The Exchange: one file a rule."""

from floorsim.model.exchange.exchange import ENGINE_VERSION, Exchange, Snapshot

__all__ = ["ENGINE_VERSION", "Exchange", "Snapshot"]
