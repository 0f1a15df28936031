"""The HTML report and its proofreading view."""
