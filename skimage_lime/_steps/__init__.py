"""The composable functions. Each checks its input and calls a kernel."""
