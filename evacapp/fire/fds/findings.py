"""What the engineer must know of how an FDS run was read: what was assumed, and which slices were left out."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from evacapp.findings import Finding, InputError, Place
from evacapp.fire.dose_rates import GASES
from evacapp.fire.fds.quantities import AIR, AMBIENT, Constants, bears_on_tenability, meaning_of
from evacapp.fire.fds.slices import AT_HEIGHT, HEIGHT_TOLERANCE, Plane, is_level
from evacapp.fire.fds.smokeview import FdsRun, Slice
from evacapp.fire.tenability import SPARSE, DataSource, TenabilityLimits
from evacapp.text.advice import advised
from evacapp.text.message import figure, joined, tr, tr_noop
from evacapp.text.wording import listed

_UNUSED = {
    "geometry": (
        tr_noop(
            "{name}: these slices cross a GEOM, so FDS wrote them as triangles (BNDS), which are not read: {slices}."
        ),
        tr("Build that shape from OBST lines, or give the conditions in a table."),
    ),
    "terrain": (
        tr_noop(
            "{name}: these slices follow the terrain (AGL_SLICE) over obstructions, so their height is unknown and "
            "they are not read: {slices}."
        ),
        tr("Ask FDS for slices with PBZ."),
    ),
    "missing": (
        tr_noop("{name} lists slices whose files are not beside it, so they are not read: {slices}."),
        tr("Copy its .sf files too."),
    ),
    "upright": (
        tr_noop("{name} has these quantities only on upright slices, which are not read: {slices}."),
        tr("Ask FDS for slices with PBZ."),
    ),
    "quantity": (
        tr_noop("{name} has slices that bear on tenability, in a form that is not read: {slices}."),
        tr("Judge them yourself, and state the time that they allow as a limit in [criteria]."),
    ),
    "height": (
        tr_noop(
            "{name} has slices that are not read, since they are not at head height over any floor or stair: {slices}."
        ),
        tr("If anybody's head is at such a level, as on tiers, state the slopes that lead there."),
    ),
    "elsewhere": (
        tr_noop(
            "{name} has slices at head height that are not read, since a better one gives the same condition or they "
            "lie off the plan: {slices}."
        ),
        tr("Check that those which were read are the ones that you mean."),
    ),
}


def unused_slices(name: str, run: FdsRun, used: list[Plane], heights: list[float]) -> Iterator[Finding]:
    """A warning for each reason why slices that bear on tenability were not read. `heights` are the z (m) wanted."""
    for reason, labels in _unused(run, used, heights).items():
        template, remedy = _UNUSED[reason]
        message = advised(tr(template, name=name, slices=listed(labels, quoted=False, most=16)), remedy)
        yield Finding("fire-slice-unused", "warning", message, values={"reason": reason, "slices": labels})


def _unused(run: FdsRun, used: list[Plane], heights: list[float]) -> dict[str, list[str]]:
    """The parts of a slice in other meshes are not named, nor is a lost or upright one whose condition was read."""
    read, labels = {plane.slice for plane in used}, {_label(plane.slice) for plane in used}
    conditions = {plane.meaning.condition for plane in used}
    known = {(plane.slice.mesh, plane.meaning.condition, round(plane.z)) for plane in used}
    found: dict[str, dict[str, None]] = defaultdict(dict)
    for piece in run.slices:
        if piece in read or not bears_on_tenability(piece.quantity, piece.unit):
            continue
        meaning, label = meaning_of(piece.quantity, piece.unit), _label(piece)
        near = np.abs(piece.layers[:, None] - heights).min(initial=np.inf) <= HEIGHT_TOLERANCE + 1e-3
        if meaning is None:
            reason = "quantity"
        elif not len(piece.layers):
            reason = "upright" * (meaning.condition not in conditions)
        elif not is_level(run, piece):
            reason = "geometry" if piece.kind == "BNDS" else "terrain"
        elif not piece.path.is_file():
            levels = np.round(piece.layers[np.isfinite(piece.layers)])
            reason = "missing" * (not any((piece.mesh, meaning.condition, z) in known for z in levels))
        else:
            reason = "" if label in labels else "elsewhere" if near else "height"
        if reason:
            found[reason][label] = None
    return {reason: list(found[reason]) for reason in _UNUSED if reason in found}


def _label(piece: Slice) -> str:
    if len(piece.layers) == 1 and piece.kind != "SLCT":
        return tr("{quantity} (z = {z:.4g m})", quantity=piece.quantity, z=piece.layers[0])
    return tr("{quantity} (3D)", quantity=piece.quantity) if len(piece.layers) > 1 else piece.quantity


def nothing_read(run: FdsRun, heights: list[float]) -> InputError:
    """The refusal of a run that covers no floor, with every reason for that."""
    x, y = ([edge for mesh in run.meshes for edge in mesh.edges[axis][[0, -1]]] for axis in "XY")
    reasons = _unused(run, [], heights)
    level = [*reasons.pop("height", []), *reasons.pop("elsewhere", [])]
    sentences = [
        tr(
            "{path}: no slice covers any floor at z = {names} m.",
            path=run.path,
            names=listed([figure(z) for z in heights], quoted=False),
        )
    ]
    if level:
        sentences.append(
            tr(
                "The run spans x {left:g} to {right:g} and y {bottom:g} to {top:g m}, and has {names}. Check offset, "
                "angle, elevation and height in [fire].",
                left=min(x),
                right=max(x),
                bottom=min(y),
                top=max(y),
                names=listed(level, quoted=False),
            )
        )
    sentences += [
        advised(tr(_UNUSED[reason][0], name=run.path.name, slices=listed(labels, quoted=False)), _UNUSED[reason][1])
        for reason, labels in reasons.items()
    ]
    if len(sentences) == 1:
        sentences.append(
            tr(
                "The run has no slice of smoke, heat or gases. Add one such as &SLCF PBZ=2.0, QUANTITY='EXTINCTION "
                "COEFFICIENT' /, and run FDS again."
            )
        )
    return InputError("fire-off-plan", joined(sentences))


def source_findings(name: str, sources: list[DataSource], height: float) -> Iterator[Finding]:
    """Warn of slices that are off the stated `height` (m), and of those whose frames are far apart."""
    off: dict[tuple[str, float], dict[str, None]] = defaultdict(dict)
    for source in sources:
        if source.height is not None and abs(source.height - height) > AT_HEIGHT:
            off[source.place, source.height][source.quantity] = None
    for (floor, read), quantities in off.items():
        message = advised(
            tr(
                '{name}: on floor "{floor}", {names} is read {read:g m} above the floor, and not at the stated '
                "{height:g m}. Smoke reaches a lower slice later.",
                name=name,
                floor=floor,
                names=listed([*quantities], quoted=False),
                read=read,
                height=height,
            ),
            tr("Add a slice at that height, or change height in [fire]."),
        )
        yield Finding("fire-off-height", "warning", message, Place(floor), {"stated": height, "read": read})
    if sparse := [source for source in sources if round(source.interval) > SPARSE]:
        interval = max(source.interval for source in sparse)
        message = advised(
            tr(
                "{name}: the frames of {names} are up to {interval:.0f s} apart. A place counts as untenable from the "
                "last frame at which it was tenable, and a peak between two frames is missed.",
                name=name,
                names=listed([*dict.fromkeys(s.quantity for s in sparse)], quoted=False),
                interval=interval,
            ),
            tr("Lower DT_SLCF, or DT_SL3D for a 3D slice."),
        )
        yield Finding("fire-sparse", "warning", message, values={"interval": interval})


def conversion_findings(
    name: str, used: list[Plane], constants: Constants, limits: TenabilityLimits
) -> Iterator[Finding]:
    """Report what was assumed of the air to convert slices, and a visibility that FDS has capped below the limit."""

    def quantities(planes: list[Plane]) -> str:
        return listed([*dict.fromkeys(plane.slice.quantity for plane in planes)], quoted=False)

    by_mass = [plane for plane in used if plane.meaning.form == "MASS FRACTION"]  # not translated
    if by_mass:
        message = tr(
            "{name}: {quantities} is converted as in air of {air:g g/mol} at {ambient:g °C}.",
            name=name,
            quantities=quantities(by_mass),
            air=AIR,
            ambient=AMBIENT,
        )
        yield Finding("fire-converted", "info", message)
    if dense := [plane for plane in used if plane.meaning.form == "DENSITY" and plane.meaning.condition in GASES]:
        message = tr(
            "{name}: {quantities} is converted to a share by volume on the safe side, at the temperature limit of "
            "{hottest:g °C} for a toxic gas and at {ambient:g °C} for oxygen.",
            name=name,
            quantities=quantities(dense),
            hottest=constants.hottest,
            ambient=AMBIENT,
        )
        yield Finding("fire-converted", "info", message)
    for plane in [plane for plane in used if plane.meaning.form == "VISIBILITY"][:1]:
        i1, i2, j1, j2 = plane.slice.extent[:4]
        columns, rows = np.linspace((i1 + 1, j1 + 1), (i2, j2), 20).astype(int).T
        clearest = float(plane.slice.values(plane.layer, columns, rows).max())
        if clearest / constants.visibility_factor <= limits.visibility / limits.visibility_factor:
            message = advised(
                tr(
                    "{name}: {quantity} never exceeds {clearest:.3g m}, so every place counts as untenable from the "
                    "start.",
                    name=name,
                    quantity=plane.slice.quantity,
                    clearest=clearest,
                ),
                tr("If that is FDS's MAXIMUM_VISIBILITY, raise it, or ask for the EXTINCTION COEFFICIENT."),
            )
            yield Finding("fire-visibility-capped", "warning", message)
