"""Tables, figures and pages. Computes nothing."""
