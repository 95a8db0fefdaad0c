"""The multiple-choice knapsack, on bare numbers. Start with `proof`."""
