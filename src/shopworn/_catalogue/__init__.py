"""Lists with a row for each item, behind `shopworn plan`, `season` and `order`.

Each command is one function, to be read from top to bottom: `plan.plan_table`,
`season.season_table` and `order.steps.order_table`. `api` has the three for Python. They share
these steps, of which none knows a model:

1. `request` lays the caller's options over the shop file.
2. `opening` reads each table, as the command's `schema` describes it. `choices` and `formulas` give
   it the columns that the user named, and `columns` and `stock_and_prices` find the others.
   `stacking` makes one list of several.
3. `rows` and `products` find which rows are items, and `selection` leaves out those that are not
   wanted. The result is one `items.Items`, which every later step fills in.
4. `figures` reads the rows' own cells, in the `units` that they or their headings give.
5. `join` fills blanks from a sales log, once `matching` has found each row in it.
6. `figures` fills the remaining blanks from -p and from the shop file.
7. `checks` reports what is missing or wrong.
"""
