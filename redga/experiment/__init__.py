"""Configs, cases, seeds, executors and the results store."""
