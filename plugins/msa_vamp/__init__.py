"""The catalogue of plugins, the worker that runs them for a host, and installing into hosts."""
