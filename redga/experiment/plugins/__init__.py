"""Users' algorithms: finding them, telling their versions apart, and carrying them to workers."""
