"""The sidebar: the data in use, and the settings."""
