"""One design, or a front of them."""
