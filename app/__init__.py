"""What people touch: the dashboard, its charts, the exports and the command line."""

__version__ = "0.1.0"
