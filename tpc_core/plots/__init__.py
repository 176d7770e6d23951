"""Functions from a result to a Plotly figure. None of them needs Streamlit."""
