"""The models: parameters, equations, closed forms and presets, and the scenarios made from them."""
