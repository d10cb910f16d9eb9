"""One season, one buy and a ladder of prices: the dynamic programme and its simulated shop."""
