"""The processes that do the pages' long work. Nothing here imports Streamlit.

Each is a plain child process that takes pickles on its input and gives pickles on its output. An executor would not do:
it loses all its jobs when one of its processes is killed, and it cannot stop a single job. A process that
`multiprocessing` spawns also runs `__main__` again, and under Streamlit that is a page.
"""
