"""Work that outlives a browser tab: in the server's memory, under a token, and bounded in size and age."""
