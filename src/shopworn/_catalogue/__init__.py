"""Tables with a row for each item.

`items.read_items` turns any such table into checked parameters, as its `schema` describes them:
`members` finds the items and their models, `labels` reads the headings' units, `values` the cells,
and `advice` says what would help. `output` sets results beside the rows. None of these knows a
model. `models` has the schema of a catalogue, `planning` sizes it, and `api` is `shopworn.plan`.
`seasons` does the same for a season's stock list, and `from_log` joins either to a sales log.
"""
