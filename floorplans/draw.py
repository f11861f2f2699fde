"""Draw the examples' plans and models again: `python -m floorplans.draw`, from the project's folder."""

from pathlib import Path

import ezdxf

from floorplans import college, halls, hospital, office, philharmonic, school

DRAWINGS = {
    "chamber-hall/chamber-hall.dxf": halls.chamber_hall,
    "small-hall/small-hall.dxf": halls.small_hall,
    "school/ground.dxf": school.ground_floor,
    "school/first.dxf": school.first_floor,
    "office/ground.dxf": office.ground_floor,
    "office/typical.dxf": office.typical_floor,
    "hospital/ground.dxf": hospital.ground_floor,
    "hospital/ward.dxf": hospital.ward_floor,
    "philharmonic/basement.dxf": philharmonic.basement,
    "philharmonic/ground.dxf": philharmonic.ground_floor,
    "philharmonic/upper-foyer.dxf": philharmonic.upper_foyer,
    "philharmonic/balcony.dxf": philharmonic.balcony,
    "college/college.ifczip": college.model,
}

if __name__ == "__main__":
    ezdxf.options.write_fixed_meta_data_for_testing = True  # No dates or serial numbers, so that a diff shows changes.
    for name, draw in DRAWINGS.items():
        draw().save(Path(__file__).parent / name)
