"""The two decay models, pricing under decay, and their replayed shop."""
