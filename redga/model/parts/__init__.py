"""The types of part that a subsystem may hold, and how long they last."""
