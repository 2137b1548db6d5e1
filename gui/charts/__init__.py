"""The ladder, the price chart and the depth chart, and what any chart is made of: see `plot` to make another."""
