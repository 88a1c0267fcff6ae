"""Whole methods, composed of the steps."""
