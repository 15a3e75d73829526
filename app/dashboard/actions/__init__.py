"""The actions that bring data and saved work in. Each makes a new `Work`, and none needs Streamlit."""
