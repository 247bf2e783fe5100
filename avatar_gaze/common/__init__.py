"""What every layer may use: files, limits, URLs, resources and geometry. It imports only `errors`."""
