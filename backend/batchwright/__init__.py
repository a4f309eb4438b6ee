"""Batchwright schedules batch plants. The names exported here are its whole public Python interface."""

from batchwright.formats.files import load
from batchwright.model.checker import check
from batchwright.model.faults import BadInput
from batchwright.model.result import Result
from batchwright.solvers.method import MethodRefused
from batchwright.solvers.solving import solve

__all__ = ["BadInput", "MethodRefused", "Result", "check", "load", "solve"]
