"""How subsystems combine into a system: nested blocks, path sets, and their decision diagrams."""
