from hypothesis import strategies as st

from avatar_gaze import Config
from avatar_gaze.config import PARAMETERS, PRESETS


def values_of(parameter):
    match parameter.kind:
        case "bool":
            return st.booleans()
        case "int":
            return st.integers(parameter.low, parameter.high)
        case "float":
            return st.sampled_from([parameter.low, parameter.high]) | st.floats(parameter.low, parameter.high)
        case "choice":
            return st.sampled_from(parameter.choices)
        case "regions":
            corner, side = st.floats(0, 1, exclude_max=True), st.floats(0, 1, exclude_min=True)
            return st.lists(st.tuples(corner, corner, side, side), max_size=3)
        case "weights":
            return st.dictionaries(st.sampled_from(parameter.choices), st.floats(0, 1000), max_size=4)
        case "path":
            return st.just("")


def configs():
    """Any preset, with any of its parameters changed to any valid value."""
    changes = st.fixed_dictionaries({}, optional={key: values_of(p) for key, p in PARAMETERS.items()})
    return st.builds(Config.updated, st.sampled_from(list(PRESETS)).map(Config.preset), changes)
