"""Which nodes are the core? The result, the rules that cut it, and their evidence."""
