"""Users' tables, in and out.

Reading goes: bytes → `cells` → `guess` → a `plan`, which the user sees and may correct → apply. The modules `batch`,
`compositions`, `measurements` and `curves` each apply the plan for one kind of table, and guess nothing.
"""
