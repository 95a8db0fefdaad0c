"""The keys of a problem file that go beyond its parts: laws, maintained plants and further goals."""
