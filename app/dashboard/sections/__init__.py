"""The larger blocks of the pages and of the sidebar."""
