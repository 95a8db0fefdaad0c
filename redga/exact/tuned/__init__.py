"""The optimum when the search also chooses reliabilities: a branch and bound over boxes of them."""
