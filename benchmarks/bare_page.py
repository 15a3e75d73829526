"""The floor for the dashboard's speed: a Streamlit page with one title and one chart."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

st.title("A bare page")
# A redraw needs something to change, so that visitor alone gets a box.
date = st.text_input("Add a date", key="add-date") if "days" in st.query_params else ""
n_days = int(st.query_params.get("days", 1694))
days = (np.datetime64("2007-01-01") + np.arange(n_days)).astype(str)
figure = go.Figure(go.Scatter(x=days, y=np.random.default_rng(0).standard_normal(n_days).cumsum()))
st.plotly_chart(figure.add_annotation(text=date or "No date"), key="chart")
