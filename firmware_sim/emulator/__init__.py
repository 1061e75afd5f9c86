"""The flashable images in simavr, wired pin to pin."""
