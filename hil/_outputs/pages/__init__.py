"""The report and the studies' charts, each one file of HTML."""
