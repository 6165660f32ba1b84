"""Tables as providers export them and people save them: CSV, TSV and Excel.

`sheets` gives rows, `header` finds the headings among them and `headings` says what each means.
`series` picks the columns, `numbers` and `dates` parse their cells, and `reader` makes records.
"""
