"""The frozen result types that pass from the core to every writer. Times are in seconds."""
