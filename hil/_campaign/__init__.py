"""Generated scenarios, and campaigns of many of them."""
