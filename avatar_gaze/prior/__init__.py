"""The learned prior: small networks that predict where people will look. `tools/prior` trains them."""
