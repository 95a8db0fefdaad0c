"""A design drawn as a reliability block diagram."""
