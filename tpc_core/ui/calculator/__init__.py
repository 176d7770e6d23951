"""The calculator page's panes."""
