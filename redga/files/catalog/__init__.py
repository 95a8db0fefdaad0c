"""A parts list in a spreadsheet. `survey` guesses how to read it and asks; `records` reads it, and never guesses."""
