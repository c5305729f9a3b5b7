"""The public interface."""

from .adapters.arrays import linprog as linprog
from .adapters.symbolic import for_all as for_all
from .adapters.symbolic import maximize as maximize
from .adapters.symbolic import minimize as minimize
from .analysis.bounds import bound as bound
from .analysis.conflict import conflict as conflict
from .analysis.face import face as face
from .analysis.parametric.solve import parametric as parametric
from .analysis.ranges import ranges as ranges
from .analysis.shorten import shorten as shorten
from .analysis.variability import variability as variability
from .core.errors import InputError as InputError
from .core.errors import InputWarning as InputWarning
from .core.errors import TooFewDigits as TooFewDigits
from .fields.interval import ball as ball
from .formats.reading import read as read
from .formats.writing import write as write
from .interior.iterate import Iterate as Iterate
from .model.items import Column as Column
from .model.items import Row as Row
from .model.model import Model as Model
from .model.problems import klee_minty as klee_minty
from .model.problems import problem1 as problem1
from .model.problems import problem2 as problem2
from .model.problems import problem3 as problem3
from .model.problems import problem4 as problem4
from .model.problems import problem5 as problem5
from .model.problems import tropical as tropical
from .proof.certificate import Certificate as Certificate
from .proof.check import check as check
from .proof.exports.languages import write_certificate as write_certificate
from .proof.storage import read_certificate as read_certificate
from .solver.result import Result as Result
from .solver.result import write_basis as write_basis
from .solver.solve import iterates as iterates
from .solver.solve import solve as solve
from .teach.page.render import explain as explain
from .teach.plots import plot_gap as plot_gap
from .teach.plots import plot_products as plot_products
from .teach.plots import plot_region as plot_region
from .theory.info import info as info
from .theory.studies.study import compare as compare
from .theory.verification import CentralPath as CentralPath
from .theory.verification import verify as verify

__version__: str
