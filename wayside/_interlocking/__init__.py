"""Routes: the locks on points and on directions, and the setting of them without deadlock."""
