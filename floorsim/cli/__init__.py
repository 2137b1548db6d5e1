"""The `floorsim` command."""
