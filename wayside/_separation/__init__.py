"""Keeps trains apart: who holds which track, under moving block and under fixed blocks."""
