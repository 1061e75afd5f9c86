"""The physical world: motion, wheels and balises."""
