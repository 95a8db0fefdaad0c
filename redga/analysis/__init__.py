"""The numbers behind the summaries, comparisons, the regression gate and explanations. Nothing here formats."""
