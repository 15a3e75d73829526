"""Whether the data suit the method, and whether a verdict survives other choices."""
