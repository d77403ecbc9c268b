"""Frozen records that the wire format knows by name."""

import dataclasses
from typing import Any, TypeVar, dataclass_transform

import numpy as np
import pandas as pd

from causalvar.core.registry import Registry

RECORDS: Registry[type[Any]] = Registry()

Class = TypeVar("Class")


@dataclass_transform(frozen_default=True, kw_only_default=True, eq_default=False)
def record(cls: type[Class]) -> type[Class]:
    """Make a class a frozen, keyword-only dataclass that can be saved and sent to a worker.

    The names of the class and of its fields are part of the stored format. If users get such
    records, the class sets ``_is_handed_out``, and each public field gives them a copy.
    """
    made = dataclasses.dataclass(frozen=True, kw_only=True, eq=False, repr=False)(cls)
    for field in dataclasses.fields(made):  # type: ignore[arg-type]
        if getattr(made, "_is_handed_out", False) and not field.name.startswith("_"):
            setattr(made, field.name, _Copied(field.name))
    RECORDS.add(cls.__name__, made, made)
    return made


class _Copied:
    """A field whose value is safe from changes to what it hands out."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, instance: Any, owner: type) -> Any:
        return self if instance is None else detached(vars(instance)[self._name])

    def __set__(self, instance: Any, value: Any) -> None:
        vars(instance)[self._name] = value


def detached(value: Any) -> Any:
    """A value that shares nothing with this one that could be changed."""
    kind = type(value)
    if kind is list or kind is tuple:
        return kind(map(detached, value))
    if kind is dict:
        return {key: detached(item) for key, item in value.items()}
    if kind is np.ndarray:
        return value.copy() if value.flags.writeable else value
    if kind is pd.Series:
        return value.copy()
    if kind is pd.DataFrame:
        value = value.copy()
        for place in np.flatnonzero(value.dtypes.to_numpy() == np.dtype(object)):
            cells = value.iloc[:, place]
            if any(isinstance(cell, list | dict) for cell in cells):
                value.isetitem(place, cells.map(detached))
    return value


def is_record(value: object) -> bool:
    """Whether a value's class was made by :func:`record`."""
    return dataclasses.is_dataclass(value) and type(value).__name__ in RECORDS
