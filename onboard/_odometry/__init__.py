"""Where the train is and how fast it runs, as intervals that hold the truth."""
