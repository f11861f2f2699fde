"""The keys of a group that say how its people heed one another, and smoke."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from evacapp.study.schema.fields import Name, Number, Positive, StudyTable
from evacapp.text.message import tr

LARGEST_PARTY = 100
TURN_BACK = 3.0
"""The visibility (m) at which people in Wood's and Bryan's surveys turned back. From memory: check the source."""


def _as_sizes(given: Any) -> Any:
    if isinstance(given, dict):
        return {str(size): weight for size, weight in given.items()}
    return {str(int(given) if isinstance(given, float) and given.is_integer() else given): 1.0}


def _whole_sizes(sizes: dict[str, float]) -> dict[str, float]:
    if not sizes.keys() <= {str(size) for size in range(1, LARGEST_PARTY + 1)}:
        raise ValueError(
            tr(
                "must be a whole number from 1 to {most}, or such sizes with their shares of the people, as in "
                "{{ 1 = 0.3, 2 = 0.5, 4 = 0.2 }}",
                most=LARGEST_PARTY,
            )
        )
    return sizes


class GroupConduct(StudyTable):
    """Who goes in parties, who follows others to an exit, and who keeps out of smoke."""

    party_size: Annotated[dict[Name, Positive], BeforeValidator(_as_sizes), AfterValidator(_whole_sizes)] = Field(
        default_factory=dict
    )
    follow_others: Annotated[Number, Field(ge=0, le=1)] = 0.0
    avoid_smoke: Annotated[Number, Field(ge=0, le=1)] = 0.0
    turn_back_visibility: Annotated[Number, Field(ge=0.5, le=30)] = TURN_BACK

    @property
    def party_shares(self) -> dict[int, float]:
        """Each size of party, with its share of the people. It is empty if everybody goes alone."""
        total = sum(self.party_size.values())
        shares = {int(size): weight / total for size, weight in self.party_size.items()}
        return dict(sorted(shares.items())) if max(shares, default=1) > 1 else {}

    @property
    def conduct_keys(self) -> list[str]:
        """The keys that are in use."""
        used = {"party_size": self.party_shares, "follow_others": self.follow_others, "avoid_smoke": self.avoid_smoke}
        return [key for key, value in used.items() if value]
