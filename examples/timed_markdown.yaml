# A made-up winter coat, with time in weeks.
order_cost: 200
unit_cost: 95
holding_cost: 2.4
markdown_holding_cost: 6
demand_rate: 14
markdown_time: 2
