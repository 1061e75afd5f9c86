"""The equipment by the line that the wayside works through its boards."""
