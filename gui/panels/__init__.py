"""The text panels and the bars above and below them."""
