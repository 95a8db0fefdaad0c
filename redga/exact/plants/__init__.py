"""Blocks that are not in series, priced into the knapsack. Start with `plant`."""
