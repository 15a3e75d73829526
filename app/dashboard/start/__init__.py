"""What the server does before a visitor's first run."""
