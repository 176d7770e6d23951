"""What an analysis says of one fat."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from tpc_core.chemistry.acids import FattyAcid
from tpc_core.chemistry.triglyceride import Triglyceride


@dataclass(frozen=True, eq=False)
class Composition:
    """Either `tags` or `acids`, by moles."""

    name: str
    tags: Mapping[Triglyceride, float] = field(default_factory=dict)
    acids: Mapping[str, Mapping[FattyAcid, float]] = field(default_factory=dict)  # at all, sn1, sn2, sn3, sn13
    notes: Sequence[object] = ()  # how its table was read; each prints as a sentence
    polymorphs: tuple[str, ...] = ()  # those that its rows name, as the original calculator's file does

    @property
    def acid_moles(self) -> list[tuple[FattyAcid, float]]:
        """Return its acids with their amounts, wherever they sit. An acid may be listed more than once."""
        positions = [self.acids["all"]] if "all" in self.acids else self.acids.values()
        in_tags = [(acid, amount) for tag, amount in self.tags.items() for acid in tag]
        return [*in_tags, *(pair for amounts in positions for pair in amounts.items())]
