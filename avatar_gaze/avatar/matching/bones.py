"""Finding bones by the names that Mixamo, VRoid, Rigify, Character Creator, MMD and others give them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache

SIDES = ("left", "right")

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[左右]|[^\x00-\x7f]+")
_FILLER = re.compile("adj|armature|base|bip|bone|c|cc|def|facial|geo|grp|j|jnt|joint|mch|mesh|mixamorig|org")
_SIDE_WORDS = {"l": "left", "left": "left", "左": "left", "r": "right", "right": "right", "右": "right"}
_LANDMARK = re.compile("head|neck|spine|頭|首", re.IGNORECASE)
_MOST_AFFIXES, _MOST_NAMESAKES = 4, 16

# Each list is in order of preference.
_NAMES = {
    "chest": ["chest", "chestlower", "upperchest", "ribcage", "torso", "spine", "上半身"],
    "neck": ["neck", "necktwist", "necklower", "首"],
    "head": ["head", "頭"],
    "jaw": ["jaw", "jawroot", "lowerjaw", "jawmaster", "あご", "顎"],
    "Eye": ["eye", "faceeye", "eyeball", "目"],
    "Shoulder": ["shoulder", "clavicle", "collar", "肩"],
    "UpperArm": ["upperarm", "arm", "uparm", "shldrbend", "腕"],
    "LowerArm": ["lowerarm", "forearm", "forearmbend", "elbow", "ひじ"],
}
# Rigify numbers one spine from the hips to the head, and keeps copies of it. Only DEF bones hold the skin.
_RIGIFY_SPINE = {"chest": 3, "neck": 4, "head": 6}
_RIGIFY_LAYERS = ("def", "org", "mch")


def match_bones(
    names: Sequence[str], parents: Sequence[int], ranks: Sequence[int] | None = None
) -> dict[str, int]:
    """The index of each bone that is found, by its VRM name.

    These are chest, neck, head and jaw, and left or right Eye, Shoulder, UpperArm and LowerArm. A root's
    parent is -1. Among bones of one name the lowest rank wins, and then the nearest to the root. The eyes and
    the jaw may hang outside the head.
    """
    ranks = ranks or [0] * len(names)
    readings = (_Skeleton(plain, parents, ranks).roles() for plain in _without_affixes(names))
    return max(readings, key=lambda roles: ("head" in roles, len(roles)))


@lru_cache(maxsize=4096)
def words_of(name: str) -> tuple[str, ...]:
    """'rig:CC_Base_L_Eye2' gives ('cc', 'base', 'l', 'eye')."""
    return tuple(word.lower() for word in _WORD.findall(re.split("[:|]", name)[-1]))


def _without_affixes(names: Sequence[str]) -> Iterator[Sequence[str]]:
    """The names as they are, then without whatever many of them share around 'Head', as in 'Robot_Head'."""
    yield names
    found = [(name, match) for name in names for match in _LANDMARK.finditer(name)]
    around = Counter((name[: match.start()], name[match.end() :]) for name, match in found)
    for start, _ in Counter(start for start, _ in around.elements() if start).most_common(_MOST_AFFIXES):
        start = re.sub("(DEF|ORG|MCH)[-_]$", "", start)
        if sum(name.startswith(start) for name in names) > 2:
            yield [name.removeprefix(start) for name in names]
    for end, _ in Counter(end for _, end in around.elements() if end).most_common(_MOST_AFFIXES):
        if sum(name.endswith(end) for name in names) > 2:
            yield [name.removesuffix(end) for name in names]


class _Skeleton:
    def __init__(self, names: Sequence[str], parents: Sequence[int], ranks: Sequence[int]) -> None:
        self._names, self._parents, self._ranks = names, parents, ranks
        self._named: dict[tuple[str, str], list[int]] = {}
        for bone, name in enumerate(names):
            words = [word for word in words_of(name) if not _FILLER.fullmatch(word)]
            side = next((_SIDE_WORDS[word] for word in words if word in _SIDE_WORDS), "")
            part = "".join(word for word in words if word not in _SIDE_WORDS)
            self._named.setdefault((side, part), []).append(bone)

    def roles(self) -> dict[str, int]:
        roles = self._spine()
        wanted = [("", "jaw"), *((side, "Eye") for side in SIDES)]
        for side, part in wanted:
            found = self._candidates(side, part)
            inside = [bone for bone in found if roles.get("head") in self._above(bone)]
            if found:
                roles[side + part] = (inside or found)[0]
        for side in SIDES:
            roles |= self._arm(side)
        return roles

    def _spine(self) -> dict[str, int]:
        heads, rigify = self._candidates("", "head"), self._rigify_spine()
        if rigify and not heads:
            return rigify
        if not heads:
            return {}
        head, above = heads[0], self._above(heads[0])
        if rigify and rigify["head"] not in above and self._layer(rigify["head"]) < self._layer(head):
            return rigify  # the bone named head is only the animator's handle
        necks = [bone for bone in self._candidates("", "neck") if bone in above]
        roles = {"head": head} | ({"neck": necks[0]} if necks else {})
        for name in _NAMES["chest"]:
            for bone in self._above(roles.get("neck", head)):
                if bone in self._named.get(("", name), ()):
                    return roles | {"chest": bone}
        return roles

    def _rigify_spine(self) -> dict[str, int]:
        numbers = {
            bone: int(match[1])
            for bone in self._named.get(("", "spine"), ())
            if (match := re.search(r"spine[._]?00(\d)", self._names[bone], re.IGNORECASE))
        }
        heads = [bone for bone, number in numbers.items() if number == _RIGIFY_SPINE["head"]]
        if not heads:
            return {}
        head = min(heads, key=self._layer)
        chain = {numbers.get(bone): bone for bone in [head, *self._above(head)]}
        return {role: chain[number] for role, number in _RIGIFY_SPINE.items() if number in chain}

    def _arm(self, side: str) -> dict[str, int]:
        elbows = self._candidates(side, "LowerArm")
        for arm in self._candidates(side, "UpperArm"):
            for elbow in elbows:
                if arm in self._above(elbow):
                    collars = [
                        bone for bone in self._candidates(side, "Shoulder") if bone in self._above(arm)
                    ]
                    roles = {f"{side}Shoulder": collars[0]} if collars else {}
                    return roles | {f"{side}UpperArm": arm, f"{side}LowerArm": elbow}
        return {}

    def _candidates(self, side: str, part: str) -> list[int]:
        """The likeliest first."""
        found = [
            (self._ranks[bone], self._layer(bone), order, len(self._above(bone)), bone)
            for order, name in enumerate(_NAMES[part])
            for bone in self._named.get((side, name), ())
        ]
        return [bone for *_, bone in sorted(found)[:_MOST_NAMESAKES]]

    def _layer(self, bone: int) -> int:
        words = words_of(self._names[bone])
        layers = (order for order, layer in enumerate(_RIGIFY_LAYERS) if layer in words)
        return next(layers, len(_RIGIFY_LAYERS))

    def _above(self, bone: int) -> list[int]:
        """From the parent up to the root."""
        chain = []
        while (bone := self._parents[bone]) >= 0:
            chain.append(bone)
        return chain
