from pathlib import Path

from .case import Case as Case
from .errors import BadInput as BadInput
from .errors import Diverged as Diverged
from .errors import RunWarning as RunWarning
from .results import Result as Result
from .results import open as open
from .runs import converge as converge
from .runs import run as run
from .simulation import Simulation as Simulation
from .sweeps import sweep as sweep

__version__: str
CASES: Path
