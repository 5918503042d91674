"""The edge of the API: each function's arguments become what its annotations ask for.

So the studies take only what they declare, and no function replaces a file that it was given.
"""

import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, get_origin

import numpy as np

from tccfem.beam import Beam
from tccfem.beam.conforming import alternatives, conformed, wrong_type
from tccfem.beam.values import require
from tccfem.fe.solid import COARSE
from tccfem.io.case.case import load_case
from tccfem.io.guard import guarding, note_input, note_output
from tccfem.io.tables.columns import ByHeading
from tccfem.methods import solve
from tccfem.result import Result

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")
_PATHS = (str, bytes, os.PathLike)


def public(function: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """The function, with its signature and docstring, as `tccfem` offers it."""
    signature = inspect.signature(function)

    @wraps(function)
    def call(*arguments: Arguments.args, **options: Arguments.kwargs) -> Answer:
        try:
            given = signature.bind(*arguments, **options)
        except TypeError as error:
            raise TypeError(f"{function.__name__}(): {error}") from None
        with guarding():
            for name, value in given.arguments.items():
                given.arguments[name] = value = _converted(value, signature.parameters[name])
                _note_files(name, value)
            return function(*given.args, **given.kwargs)

    call.__module__ = "tccfem"  # where pickle finds it, to send it to another process
    return call


def _converted(value: Any, parameter: inspect.Parameter) -> Any:
    name, kinds = parameter.name, alternatives(parameter.annotation)
    if value is parameter.default:
        return value
    if name == "ax":
        return _axes(value)
    if name == "subject":  # `plot` knows best what it can draw
        return _beam(value, name) if isinstance(value, _PATHS) else value
    if Beam in kinds and not (name == "case" and isinstance(value, _PATHS)):
        return _beam(value, name)
    if name == "table" and ByHeading in kinds and hasattr(value, "items"):
        return value
    if Mapping[str, Result] in kinds and not isinstance(value, (Result, Beam, *_PATHS)):
        studies = tuple(kind for kind in kinds if get_origin(kind) is None)
        return value if isinstance(value, studies) else _named_results(value, name)
    if Result in kinds:
        return _result(value, name)
    if Mapping[str, Beam] in kinds:
        return _named_beams(value, name)
    if any(get_origin(kind) is os.PathLike for kind in kinds):
        return _path(value, name)
    if name == "refine" and float in kinds and str(value) != str(COARSE):
        return conformed(value, int, name)
    value = conformed(value, parameter.annotation, name, parameter.default)
    if isinstance(value, np.ndarray):
        raise wrong_type(value, "one number", name)
    return value


def _note_files(name: str, value: Any) -> None:
    for item in value.values() if name == "result" and isinstance(value, dict) else ():
        _note_files(name, item)
    beam = value.beam if name in ("result", "minus") and hasattr(value, "beam") else value
    for path in beam.source_files if isinstance(beam, Beam) else ():
        note_input(Path(path))
    if name == "out" and value:
        note_output(Path(value))


def _path(value: Any, name: str) -> str:
    if not isinstance(value, _PATHS):
        wanted = "a case file's path" if name in ("case", "path") else "a file's path"
        raise wrong_type(value, wanted, name)
    path = os.fsdecode(value)
    require("\0" not in path, "is not a file's name", name, path)
    return path


def _beam(value: Any, name: str) -> Beam:
    if isinstance(value, _PATHS):
        return load_case(_path(value, name))
    if not isinstance(value, Beam):
        raise wrong_type(value, "a Beam or a case file's path", name)
    return value


def _result(value: Any, name: str) -> Result:
    """A beam is solved as the command `view` solves it."""
    if isinstance(value, (Beam, *_PATHS)):
        return solve(_beam(value, name), "fe3d")
    if not isinstance(value, Result):
        raise wrong_type(value, "a Result, a Beam or a case file's path", name)
    return value


def _named_results(value: Any, name: str) -> dict[str, Result] | Result:
    """Results without names go by their models, or else as their beams would."""
    if isinstance(value, Mapping):
        return {str(key): _result(item, f"{name}.{key}") for key, item in value.items()}
    if not isinstance(value, Iterable):
        return _result(value, name)
    results = [_result(item, f"{name}.{number}") for number, item in enumerate(value, 1)]
    names = [result.model for result in results]
    if len(set(names)) < len(names):
        names = list(_named_beams([result.beam for result in results], name))
    return dict(zip(names, results, strict=True))


def _named_beams(value: Any, name: str) -> dict[str, Beam]:
    """Beams without names go by their files, else by their titles, else by number."""
    if isinstance(value, Mapping):
        return {str(key): _beam(item, f"{name}.{key}") for key, item in value.items()}
    if isinstance(value, _PATHS) or not isinstance(value, Iterable):
        beams = [_beam(value, name)]
    else:
        beams = [_beam(item, f"{name}.{number}") for number, item in enumerate(value, 1)]
    files = [Path(beam.source_files[0]).stem if beam.source_files else "" for beam in beams]
    for names in (files, [beam.title for beam in beams]):
        if all(names) and len(set(names)) == len(names):
            return dict(zip(names, beams, strict=True))
    return {f"layout {number}": beam for number, beam in enumerate(beams, 1)}


def _axes(value: object) -> object:
    from matplotlib.axes import Axes

    if not isinstance(value, Axes):
        raise wrong_type(value, "one of matplotlib's Axes", "ax")
    return value
