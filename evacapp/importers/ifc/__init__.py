"""The reader of IFC models. Shapes are trusted over labels: `docs/models.md` has the method."""
