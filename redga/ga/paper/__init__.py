"""The GA of Coit & Smith (1996), section 3."""
