"""The processes that do the pages' long work. Nothing here imports Streamlit.

Each is a loky executor with one process, since an executor loses all its jobs when one of its processes is killed.
The standard executor would not do: a process that it spawns runs `__main__` again, and under Streamlit that is a page.
"""
