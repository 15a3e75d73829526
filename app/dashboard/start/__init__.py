"""Work that the server and the browser can each do while the other is still getting ready."""
