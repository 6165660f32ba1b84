"""How often a method's loads are exceeded in winters that it has not seen."""
