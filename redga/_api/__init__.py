"""The calls that `import redga` offers."""
