"""Estimating the strength of measures v(t) from case counts. docs/data.md describes the method.

`estimate.fit` finds β in the first `rise`, then a `weekly` v along the model's `trajectory`.
"""
