"""Certificates: valid ones verify, altered or damaged ones are refused, and older formats still open."""

import subprocess
import sys

import numpy as np
import pytest

import fcloc
from helpers import DATA, case, run


@pytest.fixture(scope="module")
def certificate(refined_cube, tmp_path_factory):
    path = tmp_path_factory.mktemp("certificates") / "cube.npz"
    refined_cube.save_certificate(path)
    return path


def test_verifying_a_certificate_gives_the_bounds_that_were_saved(certificate, refined_cube):
    outcome = run("verify", certificate, "--json")
    assert (outcome.status, outcome.json["valid"]) == (0, True)
    assert (outcome.json["lower"]["stress"], outcome.json["upper"]["stress"]) == pytest.approx(refined_cube.ends)


@pytest.mark.parametrize(
    "subject", [case(plate="40x90"), case("150x150", "50"), case("150x150", "50", criterion="octahedral")]
)
def test_closed_forms_have_certificates_too(subject, tmp_path):
    result = fcloc.bracket(subject, quick=True)
    result.save_certificate(tmp_path / "quick.npz")
    bounds = fcloc.verify(tmp_path / "quick.npz").bounds
    assert [bound.stress for bound in bounds.values()] == pytest.approx([end for end in result.ends if end])


def without_a_cell(arrays):
    arrays.update({key: arrays[key][1:] for key in ("lower_cells", "lower_concrete", "lower_steel")})


@pytest.mark.parametrize(
    ("alter", "reason"),
    [
        (lambda arrays: arrays.update(lower_load=arrays["lower_load"] * 1.00001), "lower bound claims a load"),
        (lambda arrays: arrays.update(upper_stress=arrays["upper_stress"] * 0.99), "upper bound claims a stress"),
        (
            lambda arrays: np.add.at(arrays["lower_concrete"], (3, 2, 2), 1e-5),
            "stress field is refused: it fails on equilibrium",
        ),
        (lambda arrays: np.add.at(arrays["upper_velocity"], (3, 2, 2), 1e-2), "mechanism"),
        (without_a_cell, "does not cover the body"),
        (lambda arrays: arrays.update(upper_cells=arrays["upper_cells"][:-1]), "a cell or point is missing"),
        (lambda arrays: arrays.pop("lower_points"), '"points" is missing'),
        (lambda arrays: arrays.update(case=np.array("[")), "case is not valid"),
        (lambda arrays: arrays.update(lower_cells=np.array([None])), "not plain"),
    ],
)
def test_an_altered_certificate_is_refused_with_its_reason(certificate, tmp_path, alter, reason):
    arrays = dict(np.load(certificate))
    alter(arrays)
    np.savez(tmp_path / "altered.npz", **arrays)
    outcome = run("verify", tmp_path / "altered.npz", "--json")
    assert (outcome.status, outcome.json["lower"]) == (1, None)
    assert reason in outcome.json["reasons"][0]


def test_a_cut_off_or_damaged_file_is_refused(certificate, tmp_path):
    data, generator = certificate.read_bytes(), np.random.default_rng(5)
    cuts = [data[:length] for length in (0, 100, len(data) // 2, len(data) - 1)]
    holes = [data[:at] + bytes(64) + data[at + 64 :] for at in generator.integers(0, len(data) - 3000, 20)]
    for damaged in cuts + holes:
        (tmp_path / "damaged.npz").write_bytes(damaged)
        outcome = run("verify", tmp_path / "damaged.npz")
        assert outcome.status == 1 and "cut off or damaged" in outcome.out


def test_verifying_loads_no_optimiser_and_no_assembly(certificate):
    script = "import sys, fcloc; assert fcloc.verify(sys.argv[1]).valid; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script, certificate], capture_output=True, text=True, check=True
    ).stdout
    banned = ("assembly", "operators", "clarabel", "cvxopt", "interior_point", "simplex_search", "generated_powers")
    assert [word for word in banned if word in loaded] == []


@pytest.mark.parametrize("name", ["blocks", "round", "mesh-2d", "mesh-3d"])
def test_certificates_of_format_1_still_verify(name):
    assert fcloc.verify(DATA / "format-1" / f"{name}.npz").reasons == ()


@pytest.mark.parametrize("name", ["closed-form", "mesh-2d", "mesh-3d", "cylinders", "two-plates-friction"])
def test_certificates_of_format_2_still_verify(name):
    path = DATA / "format-2" / f"{name}.npz"
    verification, stored = fcloc.verify(path), np.load(path)
    assert (verification.reasons, stored["format"]) == ((), 2)
    claims = [float(stored["lower_stress"]), float(stored["upper_stress"])]
    assert [bound.stress for bound in verification.bounds.values()] == pytest.approx(claims)


def test_a_certificate_is_shown_in_the_units_of_the_report_beside_it(tmp_path):
    flags = ["--block", "6x6x6 in", "--plate", "2x2 in", "--fc", "4000 psi", "--fct", "400 psi", "--quick"]
    bounds = "7.6480 ksi  1.9120 fc  30.592 kip"  # 1.9120 × 4 ksi × 4 in²
    assert bounds in run("bracket", *flags, "--certificate", tmp_path / "us.npz").out
    shown = run("verify", tmp_path / "us.npz", "--units", "us").out
    assert bounds in shown and "6 × 6 × 6 in" in shown
    assert "MPa" in run("verify", tmp_path / "us.npz").out
