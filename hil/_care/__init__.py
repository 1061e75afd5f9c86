"""Setting a bench up: flashing its boards, and finding out what is wrong with it."""
