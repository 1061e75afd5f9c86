"""Orders from the control room: what they are, how they are worded, and which are in force."""
