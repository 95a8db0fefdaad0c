"""The numbers of `redga compare`: ranks and tests over the cases, at equal budgets."""
