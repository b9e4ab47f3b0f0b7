"""What callbacks and routes rest on: settings, limits, the cache and background jobs."""
