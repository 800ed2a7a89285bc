"""Add up classified recordings, and show the result as text, JSON, a table or HTML."""
