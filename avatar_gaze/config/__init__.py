"""Every parameter, declared once with its unit, range and help. Offers `Config` and the presets."""

from avatar_gaze.config.character import HearingConfig, SeatConfig, SpeechConfig
from avatar_gaze.config.config import Config
from avatar_gaze.config.moving import (
    BlinkConfig,
    BrowConfig,
    HeadConfig,
    LifeConfig,
    LimitsConfig,
    PursuitConfig,
    SaccadeConfig,
)
from avatar_gaze.config.presets import PRESETS
from avatar_gaze.config.sections import PARAMETERS, SECTIONS
from avatar_gaze.config.seeing import (
    AttentionConfig,
    CameraConfig,
    CentreConfig,
    ChannelsConfig,
    CompetitionConfig,
    CuesConfig,
    EngineConfig,
    FacesConfig,
    FoveaConfig,
    PriorConfig,
    RegionsConfig,
    RelevanceConfig,
    SaliencyConfig,
)

__all__ = [
    "PARAMETERS",
    "PRESETS",
    "SECTIONS",
    "AttentionConfig",
    "BlinkConfig",
    "BrowConfig",
    "CameraConfig",
    "CentreConfig",
    "ChannelsConfig",
    "CompetitionConfig",
    "Config",
    "CuesConfig",
    "EngineConfig",
    "FacesConfig",
    "FoveaConfig",
    "HeadConfig",
    "HearingConfig",
    "LifeConfig",
    "LimitsConfig",
    "PriorConfig",
    "PursuitConfig",
    "RegionsConfig",
    "RelevanceConfig",
    "SaccadeConfig",
    "SaliencyConfig",
    "SeatConfig",
    "SpeechConfig",
]
