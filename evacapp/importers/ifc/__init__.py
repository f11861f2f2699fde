"""The reader of IFC models. Shapes are trusted over labels: `docs/ifc.md` has the method."""
