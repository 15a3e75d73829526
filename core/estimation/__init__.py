"""One window's shape matrix: the pilots, the Tyler scores and the factor count."""
