"""The four ways of the 2001 paper to combine the feature maps."""

from avatar_gaze.config import Config
from avatar_gaze.errors import ConfigError, suggest

STRATEGIES = ("naive", "global", "iterative", "trained")


def with_strategy(config: Config, strategy: str) -> Config:
    """`trained` is the naive sum under `config`'s weights. The other three use no weights."""
    if strategy not in STRATEGIES:
        raise ConfigError(f"There is no strategy {strategy!r}. {suggest(strategy, STRATEGIES)}")
    if strategy != "trained":
        return config.updated({"saliency.combination": strategy, "saliency.weights": {}})
    if not config.saliency.weights:
        raise ConfigError(
            "The trained strategy needs weights. Make them with train, and pass --weights FILE."
        )
    return config.updated({"saliency.combination": "naive"})
