"""Protection: it vets every demand, and overrules what is unsafe."""
