"""What `redga compare` prints and draws."""
