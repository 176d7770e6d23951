"""Users' tables, in and out.

Reading goes: bytes → `cells` → a guess → a `plan`, which the user sees and may correct → apply. Each kind of table has
a folder, with its `guess` beside its `apply`, which guesses nothing.
"""
