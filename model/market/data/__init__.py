"""Real market data into scenarios.

    sources    a path becomes the files in it: plain, gzipped, the members of a zip, the sheets of a workbook
    tables     a file becomes rows under a header, and `columns` says what each column holds
    readers    rows become quotes and trades, with `numbers` and `stamps` reading the cells
    spool      those of the chosen stock and day wait on disk, and come back in time order
    replay     they become commands
    importer   runs the above, and hands back a `report` of all that was dropped or changed

Nothing holds more than a few thousand rows at once.
"""
