"""The pages. A page module describes content; the modules here turn it into a Dash layout and replies."""
