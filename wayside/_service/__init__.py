"""The wayside as a stand-alone program: its configuration, its board, its control socket."""
