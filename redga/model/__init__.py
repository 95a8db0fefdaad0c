"""Problems, designs and their arithmetic. Imports nothing else of redga."""
