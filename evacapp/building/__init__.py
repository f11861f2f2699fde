"""The building as plain geometry in metres, whatever file it came from."""

from evacapp.building.elements import (
    Absorber,
    Belt,
    Building,
    Door,
    Floor,
    Landing,
    Lane,
    Lift,
    PathPoint,
    Room,
    Seat,
    Slope,
    Stair,
    Tier,
    Xy,
)

__all__ = [
    "Absorber",
    "Belt",
    "Building",
    "Door",
    "Floor",
    "Landing",
    "Lane",
    "Lift",
    "PathPoint",
    "Room",
    "Seat",
    "Slope",
    "Stair",
    "Tier",
    "Xy",
]  # not translated
