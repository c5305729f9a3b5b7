"""Models and answers as HTML and MathML, for notebooks and for the lesson page."""
