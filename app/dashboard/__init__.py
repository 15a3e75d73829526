"""The Streamlit dashboard. `main.py` is its entry, `views` its pages and `parts` what they are built from."""
