"""Figures, and the HTML page that holds them. Only this package imports matplotlib."""
