"""Lines and trains in other tools' formats."""
