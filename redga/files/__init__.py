"""Problem files and catalogs in, problem files out."""
