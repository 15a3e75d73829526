"""From numbers by date and asset to log returns."""
