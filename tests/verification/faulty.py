"""Models with a wrong clock, to show that the checks can fail."""

from dataclasses import replace

from evacapp.models import catalogue


class _Run:
    def __init__(self, run, pace):
        self._run, self._pace = run, pace

    def __getattr__(self, name):
        return getattr(self._run, name)

    @property
    def __class__(self):
        return type(self._run)

    def advance(self, until):
        if self._pace:
            self._run.advance(until * self._pace)

    def record(self):
        record, pace = self._run.record(), self._pace or 1
        crossings = record.crossings.copy()
        crossings["time"] /= pace
        return replace(record, out=record.out / pace, crossings=crossings)


class _Model:
    def __init__(self, model, pace):
        self._model, self._pace = model, pace

    def __getattr__(self, name):
        return getattr(self._model, name)

    def start(self, crowd, key, flows):
        return _Run(self._model.start(crowd, key, flows), self._pace)


def set_pace(monkeypatch, model, pace):
    """Make everything in a model happen `pace` times as fast. At 0 nobody moves."""
    module = __import__(catalogue.MODELS[model].module, fromlist=["prepare"])
    prepare = module.prepare
    monkeypatch.setattr(module, "prepare", lambda case: _Model(prepare(case), pace))
