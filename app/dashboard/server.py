"""What `eigenbreak` serves: `main.py`, with the slow parts of a first visit begun before they are asked for."""

from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware

from app.dashboard.guard import Guard
from app.dashboard.start.page_head import PageHead
from app.dashboard.start.warm_up import WarmUp

middleware = [Middleware(Guard), Middleware(WarmUp), Middleware(PageHead)]
application = st.App(Path(__file__).with_name("main.py"), middleware=middleware)
