"""What the two stand-alone programs share: pacing, settings, logs and the way out."""
