"""The formats that everything is printed in: terminal, Markdown, LaTeX, HTML, figures and workbooks."""
