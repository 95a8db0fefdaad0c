"""A part, from its values to a component. Inline parts and those of a catalog take the same way."""
