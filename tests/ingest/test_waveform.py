"""One sensor at one point, on signals whose figures are known."""

import numpy as np
import pytest

from hydrocore.ingest.samples.waveform import analyse
from tests.kinds.pulsation.rig import clock, noise, sine


def figures_of(time, values):
    return analyse(time, values, 0.97)[0]


def strongest(time, values):
    spectrum = analyse(time, values, 0.97)[1]
    top = spectrum.amplitude_pa.argmax()
    assert spectrum.is_line[top]
    return spectrum.frequency_hz[top], spectrum.amplitude_pa[top]


def test_a_sine_gives_1_9978_a_and_a_over_root_two():
    time = clock(30, 2400)
    found = figures_of(time, sine(time, 7.123, 1.0))
    assert found.peak_to_peak_pa == pytest.approx(1.9978, abs=1e-4)
    assert found.rms_pa == pytest.approx(2**-0.5, rel=1e-3)


def test_gaussian_noise_gives_4_340_s_and_no_line():
    time = clock(100, 2400)
    found, spectrum = analyse(time, noise(time, 1.0), 0.97)
    assert found.peak_to_peak_pa == pytest.approx(4.340, rel=0.005)
    assert not spectrum.is_line.any()


@pytest.mark.parametrize("periods", [*np.linspace(20, 22, 9), 8.5, 33.3, 101.5, 402, 1203.7])
@pytest.mark.parametrize("phase", [0, np.pi / 2])
def test_a_line_anywhere_between_bins_is_within_one_per_cent_under_drift(periods, phase):
    time = clock(5, 1000)
    values = 4e6 + 3e4 * time + sine(time, periods / 5, 100, phase)
    assert strongest(time, values) == pytest.approx((periods / 5, 100), rel=0.002)
    found = figures_of(time, values)
    assert (found.peak_to_peak_pa, found.rms_pa) == pytest.approx((199.78, 70.71), rel=0.006)
    assert (found.fault, found.clipped_share, found.uneven_share) == (None, 0, 0)


def test_the_stronger_line_wins_although_its_bin_is_lower():
    time = clock(8, 1000)  # bins of 0.5 Hz
    values = sine(time, 20.25, 100) + sine(time, 60, 92)
    assert strongest(time, values) == pytest.approx((20.25, 100), rel=0.002)


def test_a_curved_drift_is_not_taken_for_a_line():
    time = clock(10)
    values = sine(time, 4.37, 100) + 5 * (time - 5) ** 2 + noise(time)
    spectrum = analyse(time, values, 0.97)[1]
    assert spectrum.frequency_hz[spectrum.is_line] == pytest.approx([4.37], rel=0.002)


@pytest.mark.parametrize("rate", [2400, 1024, 800])
@pytest.mark.parametrize("tick", [1e-6, 1e-4, 1e-3, 1.0])
def test_rounded_time_stamps_are_not_uneven_sampling(rate, tick):
    time = 100.3 + clock(6, rate)
    stamps, values = np.floor(time / tick + 1e-6) * tick, sine(time, 211.3)
    assert strongest(stamps, values) == pytest.approx((211.3, 2000), rel=0.002)
    assert figures_of(stamps, values).uneven_share == 0


def test_single_precision_stamps_late_in_a_long_log_are_even():
    time = 2045 + clock(6, 2400)  # their spacing doubles at 2048 s
    stamps, values = time.astype(np.float32).astype(float), sine(time, 211.3)
    assert strongest(stamps, values) == pytest.approx((211.3, 2000), rel=0.002)
    assert figures_of(stamps, values).uneven_share == 0


def _jittered(time):
    return time + np.random.RandomState(1).uniform(-0.4, 0.4, len(time)) / 1000


@pytest.mark.parametrize(
    "spoil",
    [
        _jittered,
        lambda time: time[np.random.RandomState(1).rand(len(time)) > 0.2],
        lambda time: time[np.arange(len(time)) % 10 != 3],
        lambda time: time[(time < 3) | (time > 3.77)],
        lambda time: np.append(time[time < 4], time[time >= 4][::2]),
    ],
    ids=["jitter", "lost", "every tenth lost", "gap", "rate halves"],
)
def test_uneven_sampling_is_seen_and_the_line_is_still_near(spoil):
    time = spoil(clock(8, 1000))
    values = sine(time, 41.3)
    assert strongest(time, values) == pytest.approx((41.3, 2000), rel=0.02)
    assert figures_of(time, values).uneven_share > 0.05


def test_one_lost_sample_is_no_reason_to_warn():
    time = clock(8, 1000)
    values = sine(time, 241.3)
    values[4000] = np.nan
    assert strongest(time, values) == pytest.approx((241.3, 2000), rel=0.002)
    assert figures_of(time, values).uneven_share < 0.001


def test_a_logger_that_repeats_a_slower_sensor_s_readings():
    time = clock(8, 1000)
    values = np.repeat(sine(time[::4], 81.3), 4)
    assert strongest(time, values) == pytest.approx((81.3, 2000), rel=0.002)
    assert figures_of(time, values).rate_hz == pytest.approx(250)


TIME = clock()


@pytest.mark.parametrize(
    ("values", "fault"),
    [
        (TIME * 0, "never changes"),
        (TIME * np.nan, "no reading"),
        (np.round(noise(TIME, 0.3)) * 100, "last digit"),
        (np.where(TIME < 4, sine(TIME), 0.0), "stands still for 33%"),
    ],
)
def test_a_dead_sensor_has_no_figures(values, fault):
    found = figures_of(TIME, values)
    assert fault in found.fault
    assert np.isnan([found.peak_to_peak_pa, found.rms_pa]).all()


@pytest.mark.parametrize(("low", "high", "share"), [(-1, 1, 2 / 3), (-9, 1, 1 / 3), (-1, 9, 1 / 3)])
def test_clipping_is_measured(low, high, share):
    values = np.clip(sine(TIME, amplitude=2) + noise(TIME, 0.01), low, high)
    assert figures_of(TIME, values).clipped_share == pytest.approx(share, abs=0.02)


@pytest.mark.parametrize("hertz", [5.0, 25.0, 4.37, 125.0])
@pytest.mark.parametrize("digit", [1e-9, 1, 7, 100])
def test_a_coarsely_read_sine_is_neither_clipped_nor_dead(hertz, digit):
    found = figures_of(TIME, np.round(sine(TIME, hertz) / digit) * digit)
    assert (found.clipped_share, found.fault) == (0, None)


@pytest.mark.parametrize("hertz", [4.0, 5.0, 10.0, 25.0])
@pytest.mark.parametrize("mean", [0, 150e3])
def test_an_exact_sine_that_is_sampled_on_its_crest_is_not_clipped(hertz, mean):
    time = clock(20, 1000)
    assert figures_of(time, mean + sine(time, hertz, phase=0)).clipped_share == 0


def test_a_square_wave_is_not_taken_for_a_slower_sensor():
    found = figures_of(TIME, np.sign(sine(TIME, 5)))
    assert (found.rate_hz, found.rms_pa) == pytest.approx((500, 1), rel=1e-3)


@pytest.mark.parametrize("count", [1, 2, 15, 16, 17, 40])
def test_very_few_samples_give_no_error(count):
    found = figures_of(TIME[:count], noise(TIME[:count]))
    assert np.isnan(found.peak_to_peak_pa) == (count < 16)
    assert found.fault is None
