"""The `[simulation.continuum]` and `[simulation.social_force]` tables."""

from evacapp.study.fields import Table


class ContinuumTable(Table):
    """The parameters of Continuum Crowds."""


class SocialForceTable(Table):
    """The parameters of the social-force model."""
