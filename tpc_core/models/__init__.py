"""One module a model, and the table of them that everything else reads."""
