"""Small CFAST runs for the tests, written in the layout of CFAST's `outputspreadsheet.f90`."""

CLEAN = {"T": 20, "N2": 78.3, "O2": 20.5, "CO2": 0, "CO": 0, "HCN": 0, "HCL": 0, "TUHC": 0, "H2O": 1.2, "OD": 0}
CLEAN |= {"ODF": 0, "ODS": 0}
TIMES = range(0, 301, 5)


def fortran(value):
    """As the format E16.5 has it."""
    digits, power = f"{abs(value):.4e}".split("e")
    return f"{'-' * (value < 0)}0.{digits.replace('.', '')}E{int(power) + bool(value):+03d}".rjust(14)


def sheet(columns, times=TIMES):
    """Each column is its short name, its owner, its unit, and a number or a function of the time."""
    columns = [("Time", "Time", "s", lambda t: t), *columns]
    header = [(short, f"About {short}", owner, unit) for short, owner, unit, _ in columns]
    rows = [[fortran(value(t) if callable(value) else value) for *_, value in columns] for t in times]
    return "".join(",".join(row) + "\n" for row in (*zip(*header, strict=True), *rows))


def compartments(rooms, *, validation=False, times=TIMES):
    """`rooms` has for each name the columns that are not as in clean air. One without HGT is a shaft."""
    gas, smoke = ("mol_frac", "mg/m^3") if validation else ("mol %", "1/m")
    columns = []
    for number, (name, own) in enumerate(rooms.items(), 1):
        for layer in ("UL", "LL") if "HGT" in own else ("UL",):
            for code, clean in CLEAN.items():
                unit = "C" if code == "T" else smoke if code.startswith("OD") else gas
                value = own.get(layer + code, clean / 100 if unit == "mol_frac" else clean)
                columns.append((f"{layer}{code}_{number}", name, unit, value))
        columns += [(f"HGT_{number}", name, "m", own["HGT"])] if "HGT" in own else []
        columns.append((f"PRS_{number}", name, "Pa", -0.25))
    return sheet([*columns, ("IGN_1", "Sofa", "", 1), ("HRR_1", "Sofa", "W", 1e6)], times)


def devices(targets, times=TIMES):
    """`targets` has each one's incident flux."""
    parts = [("TRGGAST", "C", 20), ("TRGFLXI", "kW/m^2", None), ("B_TRGFLXI", "kW/m^2", 99), ("TRGFEDG", "", 0)]
    columns = [
        (f"{short}_{number}", name, unit, flux if value is None else value)
        for number, (name, flux) in enumerate(targets.items(), 1)
        for short, unit, value in parts
    ]
    return sheet(columns, times)
