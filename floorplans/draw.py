"""Draw the examples' plans again: `python -m floorplans.draw`, from the project's folder."""

from pathlib import Path

import ezdxf

from floorplans import halls, office, school

DRAWINGS = {
    "chamber-hall/chamber-hall.dxf": halls.chamber_hall,
    "small-hall/small-hall.dxf": halls.small_hall,
    "school/ground.dxf": school.ground_floor,
    "school/first.dxf": school.first_floor,
    "office/ground.dxf": office.ground_floor,
    "office/typical.dxf": office.typical_floor,
}

if __name__ == "__main__":
    ezdxf.options.write_fixed_meta_data_for_testing = True  # No dates or serial numbers, so that a diff shows changes.
    for name, draw in DRAWINGS.items():
        draw().save(Path(__file__).parent / name)
