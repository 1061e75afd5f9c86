"""Checks and proofs of the vital C. docs/proofs.md says what each one shows."""
