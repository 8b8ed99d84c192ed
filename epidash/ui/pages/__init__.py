"""One module or package for each page, each with a `PAGE`."""
