"""Case counts: reading the files that people have, and fetching the public ones.

`reader.read` takes a file through `_archives` (unpacking), `grid` (bytes to cells, by `delimited`, `workbook` or
`_records`), `table` (header and dates; `_undated` where it has none), `reports` (one column and one series, or
the rows of `_patients`) and `daily` (new cases a day). `places` serves the sources that `pull` downloads.
"""
