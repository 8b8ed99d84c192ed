"""A model declared once, as flows between compartments. Rates, chance runs, diagram and equations follow from it.

`_declaration` is what a model writes, `_bytecode` turns that into instructions, `_machine` runs them, and `_program`
joins them to the solver. Nothing is compiled to machine code for a model, so no visitor's text is ever executed.
"""
