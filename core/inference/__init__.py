"""Two windows compared: the tests, their p-values and the explanation of a change."""
