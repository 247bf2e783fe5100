"""Live poses for other programs, one module a protocol. `streams` opens one by its URL."""
