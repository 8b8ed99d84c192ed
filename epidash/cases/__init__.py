"""Case counts: reading the files that people have, and fetching the public ones.

`reader.read` takes a file through `grid` (bytes to cells), `table` (header and dates), `selection` (one
column, one series) and `daily` (new cases a day). `places` serves the sources that `pull` downloads.
"""
