"""Getting data in, and shaping it: the parts of the Data page."""
