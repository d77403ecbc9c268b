"""Frozen records that the wire format knows by name."""

import dataclasses
from typing import Any, TypeVar, dataclass_transform

from causalvar.core.registry import Registry

RECORDS: Registry[type[Any]] = Registry()

Class = TypeVar("Class")


@dataclass_transform(frozen_default=True, kw_only_default=True, eq_default=False)
def record(cls: type[Class]) -> type[Class]:
    """Make a class a frozen, keyword-only dataclass that can be saved and sent to a worker.

    The names of the class and of its fields are part of the stored format.
    """
    made = dataclasses.dataclass(frozen=True, kw_only=True, eq=False, repr=False)(cls)
    RECORDS.add(cls.__name__, made, made)
    return made


def is_record(value: object) -> bool:
    """Whether a value's class was made by :func:`record`."""
    return dataclasses.is_dataclass(value) and type(value).__name__ in RECORDS
