"""The Streamlit dashboard.

`main.py` is the entry and `screens` holds the pages, which are built from `widgets`, beside the `sidebar`.
`data_forms` gets data in, and `state.py` keeps what a visitor has brought and chosen.
"""
