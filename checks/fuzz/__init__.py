"""Coverage-guided fuzzing of the frame and message decoders."""
