import sys
from contextlib import closing

import pytest

from avatar_gaze.errors import SourceError
from avatar_gaze.sound import system as library
from avatar_gaze.sound.devices import list_devices
from avatar_gaze.sound.opening import open_sound
from tests.live.helpers import until
from tests.sound.devices import Card

pytestmark = pytest.mark.skipif(sys.platform == "darwin", reason="macOS has no loopback")


def test_each_listed_device_can_be_chosen_and_neither_opens_it(system):
    names = [str(device) for device in list_devices()]
    assert names == ["mic:Webcam Microphone", "mic:Headset Microphone", "system:Cable", "system:Speakers"]
    assert [open_sound(name).name for name in names] == names
    assert not any(card.opened for card in system.cards)


@pytest.mark.parametrize(
    ("sound", "card"),
    [("mic", "headset"), ("MIC:webCAM", "webcam"), ("system", "speakers"), ("system:out.1", "cable")],
)
def test_a_device_is_chosen_by_default_by_part_of_its_name_or_by_its_id(system, sound, card):
    blocks = []
    with closing(open_sound(sound)) as device:
        device.start(blocks.append, 16_000)
        until(lambda: blocks)
    assert [other for other in system.cards if other.opened] == [getattr(system, card)]
    until(lambda: not getattr(system, card).open)


@pytest.mark.parametrize(
    ("sound", "message"),
    [
        ("mic:Yeti", "No microphone has 'Yeti'.*\"mic:Webcam Microphone\""),
        ("mic:Speakers", "No microphone has"),
        ("mic:Micro", "Several microphones"),
        ("system:Webcam", 'No sound output.*"system:Cable"'),
    ],
)
def test_a_name_that_fits_none_or_several_gets_the_choices(system, sound, message):
    with pytest.raises(SourceError, match=message):
        open_sound(sound)


def test_two_devices_of_one_name_are_told_apart_by_their_ids(system):
    system.cards.append(twin := Card("Webcam Microphone", "in.3"))
    assert [device.name for device in list_devices()[:3]] == ["in.1", "Headset Microphone", "in.3"]
    with closing(open_sound("mic:in.3")) as device:
        device.start(lambda block: None, 16_000)
        until(lambda: twin.open)
        twin.is_plugged = False
        until(lambda: "No microphone has" in device.fault)
    assert not system.webcam.opened


def test_loopback_does_not_stand_in_for_a_missing_microphone(system):
    system.webcam.is_plugged = system.headset.is_plugged = False
    with pytest.raises(SourceError, match="No microphone was found"):
        open_sound("mic")


@pytest.mark.parametrize("failure", [AssertionError(), OSError("no library"), ImportError("no soundcard")])
def test_a_computer_without_sound_gets_a_plain_error(monkeypatch, failure):
    def fail(_):
        raise failure

    monkeypatch.delitem(sys.modules, "soundcard", raising=False)
    monkeypatch.setattr(library, "import_module", fail)
    with pytest.raises(SourceError, match=r"sound|Sound"):
        list_devices()


def test_an_unplugged_device_is_waited_for_and_no_other_is_opened(system, caplog):
    blocks = []
    with closing(open_sound("mic:Webcam")) as device:
        device.start(blocks.append, 16_000)
        until(lambda: blocks)
        system.webcam.is_plugged = False
        until(lambda: "No microphone has" in device.fault and not system.webcam.open)
        blocks.clear()
        system.webcam.is_plugged = True
        until(lambda: blocks and not device.fault)
    assert not system.headset.opened
    assert caplog.text.count("until it is back") == 1


def test_a_busy_device_says_so_and_is_taken_once_it_is_free(system):
    system.headset.is_busy = True
    with closing(open_sound("mic")) as device:
        device.start(lambda block: None, 16_000)
        until(lambda: "no other program" in device.fault)
        system.headset.is_busy = False
        until(lambda: not device.fault)
