"""The checks of an analyst's own data, as charts and tables."""
