"""The route for data that no exact field serves, after Jansson (2004).

`route` solves at the middles of the balls, and `attempt` makes a claim of that. `boxes` finds how
far the point and its multipliers must be free to move. Where that would pass a bound, `tightening`
solves again with room to spare.
"""
