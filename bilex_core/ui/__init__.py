"""The charts and widgets that pages share. Only this package imports Streamlit or Plotly."""
