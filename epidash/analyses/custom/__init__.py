"""The analyses of a typed model. Amounts are in the text's own units, and options name its compartments."""
