"""Users' tables, in and out.

    bytes → `cells` → proposed layouts → records → the `judge` → the best reading, or a question

Each kind of table has a folder. Its `guess` gives each column a role, in a `plan` that the user sees and may correct.
Its `apply` follows a plan and guesses nothing, and its `read` is the way in for a file.
`entries` and `sfc.points` unfold a plan into records, and `records` lets the user edit them.
"""
