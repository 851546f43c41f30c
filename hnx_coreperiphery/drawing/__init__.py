"""Pictures. Each takes ``ax=`` and returns the Matplotlib Axes."""
