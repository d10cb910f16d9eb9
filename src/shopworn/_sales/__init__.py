"""What a till's sales log says of demand.

`reading` turns a table into a `log.Log`, and `demand.estimate` turns that into figures for each
item. `fitting.fitted` does both.
"""
