"""Tables as providers export them and people save them: CSV, TSV and Excel.

`reader` takes a table through these steps:

1. `sheets` gives rows of cells.
2. `header` finds the header among them, and `unfolding` undoes layouts with a column for each day.
3. `headings` and `titles` say what the words mean. `providers` adds what each snow service leaves
   unsaid, and `roles` the user's choice.
4. `table` gathers the rows of data, which `blocks` and `stations` divide among the stations.
5. `series` picks the columns of snow, or asks. `names` flags the words that nothing explains.
6. `timeline` gives each row its time, and `units` and `values` its value.
7. `records` makes one station's Record.
"""
