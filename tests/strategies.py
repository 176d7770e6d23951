from hypothesis import strategies as st

from tpc_core.chemistry.acids import NAMED_ACIDS, fatty_acid
from tpc_core.chemistry.triglyceride import Triglyceride


@st.composite
def _any_acid(draw):
    carbons = draw(st.integers(4, 30))
    geometry = draw(st.text("ZZE", max_size=min(6, carbons // 3)))
    placed = st.lists(st.integers(2, carbons - 1), min_size=len(geometry), max_size=len(geometry), unique=True)
    return fatty_acid(carbons, geometry, tuple(draw(st.just([]) | placed)))


acids = st.sampled_from(list(NAMED_ACIDS.values())) | _any_acid()
tags = st.builds(Triglyceride, acids, acids, acids) | acids.map(lambda acid: Triglyceride(acid, acid, acid))
