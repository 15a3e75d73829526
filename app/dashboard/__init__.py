"""The Streamlit dashboard.

`main.py` is the entry and `views` holds the pages, which are built from `sections` and the smaller `parts`.
`intake` gets data in, and `state.py` keeps what a visitor has brought and chosen.
"""
