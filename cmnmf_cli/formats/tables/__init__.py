"""From the cells of a table to their roles, for every table that is no provider's.

1. `transposing` turns a table whose header holds the genes or the terms into one whose rows do.
2. `resolver` finds the header, and gives each role a column: the one that the user names, or the
   one whose content fits. A usual name from `headers` only chooses among those that fit.
3. `rows` reads the rows that count. On the way, `unused_columns` asks or warns about each column
   with no role that might change the result.

`denials`, `lists` and `numbers` say what a single cell means, wherever it stands.
"""
