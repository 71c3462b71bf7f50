"""The HTTP API, the store and the command line. Internal: only `lexengine` is public."""
