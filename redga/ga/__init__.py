"""The genetic algorithms: a problem and a seed in, a result out."""
