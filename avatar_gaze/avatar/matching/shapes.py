"""Finding shapes by the names that ARKit, VRoid, VRChat, Character Creator, MMD and others give them."""

import re
from collections.abc import Sequence

# How far each of VRM's vowels (ah, ee, oo, eh, oh) opens the jaw. By eye, after a chart of vowel heights.
OPENINGS = {"aa": 1.0, "ih": 0.3, "ou": 0.3, "ee": 0.55, "oh": 0.7}

# The shapes of one family move together. Only the first family found is used, or a blink would add up twice.
_FAMILIES = {
    "blink": [
        "eyeblinkleft eyeblinkright eyeblinkl eyeblinkr",
        "eyesclosed",
        "eyeblink",
        "blink",
        "eyeclose",
        "blinkleft blinkright blinkl blinkr leftblink rightblink",
        "eyeclosel eyecloser eyeclosedl eyeclosedr eyesclosedl eyesclosedr leyeclose reyeclose",
        "まばたき",
    ],
    "brow": [
        "browinnerup browinnerupl browinnerupr browouterupleft browouterupright browouterupl browouterupr",
        "browraiseinnerl browraiseinnerr browraiseouterl browraiseouterr",
        "browraiseinnerleft browraiseinnerright browraiseouterleft browraiseouterright",
        "browsupleft browsupright browraisel browraiser",
        "lbrowup rbrowup llbrowup rrbrowup",
        "browsup browup",
        "brwsurprised",
    ],
    "lookLeft": ["eyelookoutleft eyelookinright eyelookoutl eyelookinr", "eyellookl eyerlookl", "lookleft"],
    "lookRight": ["eyelookinleft eyelookoutright eyelookinl eyelookoutr", "eyellookr eyerlookr", "lookright"],
    "lookUp": [
        "eyelookupleft eyelookupright eyelookupl eyelookupr",
        "eyellookup eyerlookup",
        "eyeslookup",
        "lookup",
        "leyeopen reyeopen",
    ],
    "lookDown": [
        "eyelookdownleft eyelookdownright eyelookdownl eyelookdownr",
        "eyellookdown eyerlookdown",
        "eyeslookdown",
        "lookdown",
    ],
    "breath": ["breath", "breathe", "breathing", "inhale"],
}
# One maker's shapes a line, in the order of OPENINGS. A line counts if the avatar has its first shape.
_VOWEL_SETS = [
    "mouthaa mouthih mouthou mouthee mouthoh",
    "visemeaa visemei+visemeih visemeu+visemeou visemee+visemeee visemeo+visemeoh",  # Oculus
    "vaa vih vou ve+vee voh",  # VRChat
    "mtha mthi mthu mthe mtho",  # VRoid
    "moutha mouthi mouthu mouthe moutho",
    "aeaa+taeaa tdi+ttdi uwu+tuwu axe+taxe aoa+taoa",  # Autodesk Character Generator: the lips, and the teeth
    "ectrlvaa ectrlviy ectrlvuw ectrlveh ectrlvow",  # Daz
    "あ い う え お",
    "aa ih ou ee+e oh",
    "ah ih uu+oo+woo ee oh",
    "a i u e o",
]
# The vowels as mixtures of ARKit's shapes, by eye. A name stands for its left and right halves too.
_ARKIT_VOWELS = {
    "aa": {"jawopen": 0.6, "mouthlowerdown": 0.2},
    "ih": {"jawopen": 0.15, "mouthstretch": 0.3, "mouthsmile": 0.25, "mouthlowerdown": 0.3},
    "ou": {"jawopen": 0.15, "mouthpucker": 0.7, "mouthfunnel": 0.3},
    "ee": {"jawopen": 0.33, "mouthstretch": 0.3, "mouthlowerdown": 0.3},
    "oh": {"jawopen": 0.4, "mouthfunnel": 0.55, "mouthpucker": 0.2},
}
_HALVES = ("", "left", "right", "l", "r")
_OPEN_MOUTHS = ("mouthopen", "openmouth", "vopen", "jawdrop", "talk")


def match_shapes(names: Sequence[str]) -> dict[str, dict[int, float]]:
    """For each expression that is found, the weight of each of its shapes, by index.

    Expressions have their VRM names (blink, lookLeft, aa, ...), or are brow or breath. Give the shapes of all
    meshes at once. There are five vowels or none. A shape may serve several expressions, whose weights add.
    """
    named: dict[str, list[int]] = {}
    for index, name in enumerate(_without_prefix(names)):
        named.setdefault(_plain(name), []).append(index)

    def shapes(plain_names: Sequence[str], weight: float = 1.0) -> dict[int, float]:
        return {index: weight for name in plain_names for index in named.get(name, ())}

    found = {
        expression: next(filter(None, (shapes(family.split()) for family in families)), {})
        for expression, families in _FAMILIES.items()
    }
    mouths = [[shapes(vowel.split("+")) for vowel in line.split()] for line in _VOWEL_SETS]
    mouths = [mouth for mouth in mouths if mouth[0] and any(mouth[1:])]  # a lone "A" may be anything
    if "jawopen" in named:
        mouths.append([_mixed(mixture, named) for mixture in _ARKIT_VOWELS.values()])
    lone = [*(line.split()[0] for line in _VOWEL_SETS[:-1]), *_OPEN_MOUTHS]
    mouths += [[opened, {}, {}, {}, {}] for name in lone if (opened := shapes(name.split("+")))]
    if mouths:
        for (vowel, opening), own in zip(OPENINGS.items(), mouths[0], strict=True):
            found[vowel] = own or dict.fromkeys(mouths[0][0], opening)
    return {expression: weights for expression, weights in found.items() if weights}


def shuts_an_eye(name: str) -> bool:
    """Whether a shape is of any family of blinks, used or not."""
    return _plain(name) in " ".join(_FAMILIES["blink"]).split()


def _without_prefix(names: Sequence[str]) -> Sequence[str]:
    """'Robot_Blink' is a blink if no other shape is."""
    prefixes = (
        name[: match.end()]
        for name in names
        for match in re.finditer("[_ :-]", name)
        if shuts_an_eye(name[match.end() :])
    )
    prefix = "" if any(map(shuts_an_eye, names)) else next(prefixes, "")
    return [name.removeprefix(prefix) for name in names]


def _mixed(mixture: dict[str, float], named: dict[str, list[int]]) -> dict[int, float]:
    halves = {name + half: weight for name, weight in mixture.items() for half in _HALVES}
    return {index: weight for name, weight in halves.items() for index in named.get(name, ())}


def _plain(name: str) -> str:
    """Without a prefix such as 'blendShape1.', 'Fcl_', 'vrc_' or 'A14_', VALID's '_h', or punctuation."""
    prefix = r"^(.*(\.(?=[^lr]$|..)(?!\d+$)|fcl_|vrc_|__)|a\d\d_)"
    return re.sub(prefix + r"|_h$|[\W_]", "", name.lower())
