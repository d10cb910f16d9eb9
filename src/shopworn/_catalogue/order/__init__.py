"""`shopworn order`. Start at `steps.order_table`.

`columns` says what a list may hold, `unexplained` warns of the rest, and `terms` says what each
item needs. `dates` settles which day is today. `stock` counts each item's shelf, `demand` gives its
coming periods, and `deliveries` the days on which an order can come. `workers` solves a long list.
`sheets` writes the orders for the suppliers, and `page` the morning's page.
"""
