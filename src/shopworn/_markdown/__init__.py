"""The three markdown models, the moments that they rest on, and their simulated shop."""
