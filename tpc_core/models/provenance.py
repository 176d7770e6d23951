"""Which TAGs a parameter set was fitted on, without holding any of their measurements."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from hashlib import sha256
from typing import Any

import numpy as np

from tpc_core.chemistry.triglyceride import Triglyceride
from tpc_core.models.parameters import ParameterSet

FOLDS = 10


def fingerprint(tag: Triglyceride) -> str:
    return sha256(tag.species.label.encode()).hexdigest()[:10]


def fold_of(tag: Triglyceride) -> int:
    """Return a TAG's fold. A TAG falls in the same fold of a cross-validation whatever table it stands in."""
    return int(fingerprint(tag), 16) % FOLDS


def fingerprints(tags: Iterable[Triglyceride]) -> str:
    """Return the TAGs' fingerprints, for the `fitted_on` of a record."""
    return " ".join(sorted(map(fingerprint, tags)))


def fitted_on(parameters: ParameterSet) -> set[str] | None:
    """Return the fingerprints of the TAGs that a set was fitted on, or None when its record does not say."""
    recorded = parameters.record.get("fitted_on")
    return set(recorded.split()) if isinstance(recorded, str) else None


def with_values(parameters: ParameterSet, changed: Mapping[str, Any]) -> ParameterSet:
    """Return the set with other values. Each changed value is one number, or three for α, β′ and β."""
    columns = {name: np.array(value, float).reshape(-1, 1) for name, value in changed.items()}
    return replace(parameters, values={**parameters.values, **columns})
