"""From a grid to numbers by date and asset."""
