"""The Streamlit dashboard.

`main.py` is the entry and `screens` holds the pages, which are built from `widgets`, beside the `sidebar`.
`data_forms` gets data in. `work.py` is all that a visitor has brought and chosen, as one frozen value, which `actions`
turn into the next. `tab.py` holds it and its history, and pages reach it through `state.py`.
"""
