"""Pure NumPy formulae. Units are SI unless a name says otherwise."""
