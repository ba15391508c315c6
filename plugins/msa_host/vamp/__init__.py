"""A Vamp host: it finds, describes and runs the plugins of any library on the Vamp path."""
