import math

import numpy as np
import pytest
from structuralcodes.codes import ec2_2004 as peer

from tccfem import InputError, example, load_case
from tccfem.design.codes import en1992
from tccfem.design.loading import creep


def peer_creep(t, t0, f_ck, humidity, h0, cement):
    f_cm, percent = f_ck + 8, 100 * humidity
    by_humidity = peer.phi_RH(h0, f_cm, percent, peer.alpha_1(f_cm), peer.alpha_2(f_cm))
    age = peer.t0_adj(t0, peer.alpha_cement(cement))
    notional = peer.phi_0(by_humidity, peer.beta_fcm(f_cm), peer.beta_t0(age))
    return notional * peer.beta_c(t0, t, peer.beta_H(h0, f_cm, percent, peer.alpha_3(f_cm)))


def test_creep_and_shrinkage_agree_with_structuralcodes():
    random = np.random.default_rng(1992)
    for _ in range(300):
        f_ck, humidity, h0, t0 = random.uniform((12, 0.4, 30, 1), (90, 0.99, 800, 200))
        t, cement = t0 + 10 ** random.uniform(0, 4.5), str(random.choice(list("SNR")))
        data = {"f_ck": f_ck, "humidity": humidity, "h0": h0, "cement": cement}
        wanted = peer_creep(t, t0, **data)
        assert en1992.creep_coefficient(t, t0, **data) == pytest.approx(wanted, rel=1e-12)
        factors = peer.alpha_ds1(cement), peer.alpha_ds2(cement)
        basic = peer.eps_cd_0(*factors, f_ck + 8, peer.beta_RH(100 * humidity))
        wanted = peer.eps_cd(peer.beta_ds(t, t0, h0), peer.k_h(h0), basic)
        assert en1992.drying_shrinkage(t, t0, **data) == pytest.approx(wanted, rel=1e-12)
        wanted = peer.eps_ca(peer.beta_as(t), peer.eps_ca_inf(f_ck))
        assert en1992.autogenous_shrinkage(t, f_ck=f_ck) == pytest.approx(wanted, rel=1e-12)


def test_a_slab_creeps_by_its_own_size_and_the_stated_defaults():
    beam = load_case(example("tajnik"), {"design.creep_coefficient": None})
    wanted = peer_creep(1e15, 28, 30, 0.5, 80, "N")
    assert creep.final_creep(beam, beam.parts[0]) == pytest.approx(wanted)


def test_creep_is_zero_before_loading_and_refused_out_of_range():
    data = {"f_ck": 25, "humidity": 0.5, "h0": 60}
    assert en1992.creep_coefficient(10, 28, **data) == 0
    with pytest.raises(InputError, match="humidity"):
        en1992.creep_coefficient(math.inf, 28, **data | {"humidity": 0.2})
