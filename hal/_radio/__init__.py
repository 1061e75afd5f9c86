"""The radio link between trains and the wayside."""
