"""What the process that the tests' workers are forked from loads once: the jobs, and the kernels of a small study."""

import evacapp
import evacapp.gui.backend.jobs
import evacapp.gui.backend.preview
from evacapp.verification.standards.errands import evacuation_chairs
from tests.studies import study_from

evacapp.assess(study_from(evacuation_chairs(2)), runs=1, jobs=1)
