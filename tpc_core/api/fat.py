"""A fat as a program gets it."""

from collections.abc import Iterable, Sequence
from dataclasses import fields

from tpc_core.api.given_trials import curves_with_warnings
from tpc_core.errors import InputError, quoted
from tpc_core.fats.blending import blended
from tpc_core.fats.definition import reaction_of
from tpc_core.fats.making import processed
from tpc_core.fats.mixture import Mixture


class Fat(Mixture):
    """A mixture of TAGs, with what a plant can do to it."""

    @classmethod
    def of(cls, mixture: Mixture) -> "Fat":
        return cls(**{each.name: getattr(mixture, each.name) for each in fields(mixture)})

    def slip_point(self, polymorph: str | None = None, *, trials: Iterable[Mixture] | None = None) -> float:
        """Return the °C at which 5 % is solid, by default in the fat's usual polymorph, as any `trials` correct it."""
        return curves_with_warnings([self], polymorph, trials)[0].slip_point()

    def interesterified(self, method: str = "random", conversion: float = 100) -> "Fat":
        """Return the fat with its acids at random over all positions, or with "sn13" over sn-1 and sn-3 only.

        The `conversion` is the percentage of the fat that reacts. The rest stays as it is.
        """
        return Fat.of(processed(self, [reaction_of(method, conversion).step]))

    def hydrogenated(self) -> "Fat":
        """Return the fat with every double bond saturated."""
        return Fat.of(processed(self, ["hydrogenate"]))


def blend(fats: Sequence[Mixture], shares: Sequence[float], name: str = "blend") -> Fat:
    """Mix fats.

    Parameters
    ----------
    fats : list of Fat
        As `read_fats` or `match_curve` returns them. Each carries its match and its warnings into the blend.
    shares : list of float
        The proportions by mass, one for each fat. They need not sum to 100.
    name : str
        The name of the blend.

    Returns
    -------
    Fat

    Examples
    --------
    >>> from tpc_core import read_fats
    >>> fats = read_fats()
    >>> round(blend([fats["palm_stearin"], fats["canola_oil"]], [30, 70]).indices()["iodine_value"])
    89

    References
    ----------
    It is a mass balance over the TAGs. docs/method.md says how a match is carried.
    """
    if not isinstance(name, str):
        raise InputError(f"The name of a blend is a text, not {quoted(name)}.")
    return Fat.of(blended(fats, shares, name))
