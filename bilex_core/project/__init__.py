"""Projects: a folder with a SQLite store and array files, and the jobs that fill it."""
