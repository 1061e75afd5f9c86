"""What starts a controller, railrig's or a user's, and joins it to its ports."""
