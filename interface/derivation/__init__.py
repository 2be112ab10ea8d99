"""The result of `derive`, and its forms as text, LaTeX, Markdown and JSON."""
