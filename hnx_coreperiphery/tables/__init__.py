"""From columns to edges, and the advice, for every table: in a file or in memory."""
