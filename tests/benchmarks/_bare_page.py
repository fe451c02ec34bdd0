"""The baseline of the redraw benchmark: a Streamlit page with one box and one chart."""

import plotly.graph_objects as go
import streamlit as st

value = st.text_input("SPR target", "0.4")
line = {"type": "scatter", "y": [float(value) * step**0.5 for step in range(160)]}
figure = go.Figure({"data": [line], "layout": {"title": {"text": value}, "template": {}}})
st.plotly_chart(figure, theme=None, key="chart")
