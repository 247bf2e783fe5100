import numpy as np
import pytest

from avatar_gaze.sound.spectra import BIN, STEP, WINDOW, Spectra


@pytest.mark.parametrize("rate", [16_000, 44_100, 37_813])
def test_each_channel_has_its_own_pitch_and_mean_square(rate):
    time = np.arange(rate // 5)[:, None] / rate
    frames = np.float32((0.5, 0.1) * np.sin(2 * np.pi * time * (500, 3000)))
    times, power = Spectra().feed(frames, rate)
    whole = power[round(WINDOW / STEP) :]
    assert np.diff(times) == pytest.approx(STEP, abs=1 / rate)
    assert (whole.argmax(axis=2) * BIN == (500, 3000)).all()
    np.testing.assert_allclose(whole.sum(axis=2) / (0.125, 0.005), 1, rtol=0.01)


def test_less_than_a_step_gives_no_spectrum_yet():
    times, power = Spectra().feed(np.ones((100, 1), np.float32), 16_000)
    assert (times, len(power)) == ([], 0)
