"""Reading and writing files, on any system."""
