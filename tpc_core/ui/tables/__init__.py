"""Widgets for users' tables."""
