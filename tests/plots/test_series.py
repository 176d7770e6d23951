import numpy as np
import pytest

from tpc_core.api.lab import measurements_on_file
from tpc_core.chemistry.chains import Chains
from tpc_core.chemistry.notation import read_tag
from tpc_core.library.measurements import shipped_measurements
from tpc_core.models.estimate import estimate
from tpc_core.models.measurements import Measurements
from tpc_core.models.registry import get_model
from tpc_core.models.surveys import homologues
from tpc_core.plots import series
from tpc_core.units import Units

MODEL = get_model("tpc-a")
SSS = read_tag("SSS").tags[0]


def along(tag):
    return [estimate(Chains(homologues(tag)), MODEL)]


@pytest.fixture
def made_up_measurements():
    """β of three relatives of SSS: 4 kJ/mol for each carbon, all melting at 400 K."""
    row = shipped_measurements().rows[0]._replace(polymorph="beta", doubt="", tm_c=126.85)
    rows = [row._replace(tag=tag, dh_kj_mol=12.0 * tag.sn1.carbons) for tag in homologues(SSS)[2:5]]
    return Measurements(rows, [], [])


def test_the_enthalpy_slope_of_single_acid_tags_is_the_models_h():
    label, found = series.slopes(along(SSS), [0, 1, 2], measurements_on_file(), "dh_kj_mol")[0]
    assert label == "[a]" and found == pytest.approx(MODEL.parameters.values["h"][:, 0])


def test_the_entropy_slope_is_near_the_models_s():
    found = series.slopes(along(SSS), [0, 1, 2], measurements_on_file(), "ds_j_mol_k")[0][1]
    assert found == pytest.approx(MODEL.parameters.values["s"][:, 0], rel=0.05)


def test_no_slope_rests_on_acids_that_the_model_lacks():
    assert np.isnan(series.slopes(along(read_tag("OOO").tags[0]), [2], measurements_on_file(), "dh_kj_mol")[0][1]).all()


@pytest.mark.parametrize(("quantity", "slope"), [("dh_kj_mol", 4), ("ds_j_mol_k", 10)])
def test_measurements_get_a_slope_of_their_own(made_up_measurements, quantity, slope):
    label, (alpha, beta) = series.slopes(along(SSS), [0, 2], made_up_measurements, quantity)[-1]
    assert label == "Measured" and np.isnan(alpha) and beta == pytest.approx(slope)


def test_each_point_is_divided_by_its_own_molar_mass(made_up_measurements):
    (result,) = along(SSS)
    line, *_, measured = series.chain_series(
        SSS, [result], [2], made_up_measurements, Units("C", "j_g"), "dh_kj_mol"
    ).data
    assert list(line.y) == pytest.approx(1000 * result.dh_kj_mol[2] / result.chains.molar_mass)
    assert list(measured.y) == pytest.approx(4000 * np.array([42, 48, 54]) / result.chains.molar_mass[2:5])
