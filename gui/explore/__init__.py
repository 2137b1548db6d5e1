"""The Explore menu: what if, the rulebooks side by side, why not, the parity wheel and the scenario editor."""
