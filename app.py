"""The dashboard: `yearclass serve`, or `streamlit run app.py`."""

from pages.common import shell

shell.run()
