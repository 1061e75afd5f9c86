"""A guest is someone else's controller. It runs as a child process, in step with its host."""
