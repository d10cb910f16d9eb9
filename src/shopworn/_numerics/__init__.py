"""Array kernels that every model shares: broadcasting, series and the whole-number search."""
