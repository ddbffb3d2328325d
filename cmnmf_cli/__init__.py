"""Gene modules from phenotype annotations. docs/reference/python.md lists the public names."""

__version__ = "0.4.0"
