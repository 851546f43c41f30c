"""Which nodes were the data collected from? Rankings and chances for a planted core."""
