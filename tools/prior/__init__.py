"""Training the prior, the network that predicts where people look: see docs/prior.md."""
