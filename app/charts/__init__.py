"""Plotly figures of results. They need no Streamlit, so the dashboard and the exports share them."""
