"""The engine's speed and memory: see docs/performance.md."""
