"""The fields that only some results of a class have, as typed attributes that cannot be changed."""

from collections.abc import Callable
from typing import Any, Generic, Self, TypeVar, overload

from causalvar.core.record import detached

Value = TypeVar("Value")


class Part(Generic[Value]):
    """One entry of a result's ``_parts``. A result that lacks it raises AttributeError.

    If later verbs compute with it, ``check`` says whether one from a file will serve. One that
    is ``inherited`` stays true of a model that is made from this one.
    """

    def __init__(
        self,
        description: str,
        check: Callable[[Value], Any] = lambda _: True,
        *,
        inherited: bool = False,
    ) -> None:
        self.__doc__, self.check, self.inherited = description, check, inherited

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, result: None, owner: type) -> Self: ...

    @overload
    def __get__(self, result: object, owner: type) -> Value: ...

    def __get__(self, result: Any, owner: type) -> Any:
        if result is None:
            return self
        if self._name not in result._parts:
            raise AttributeError(f"this {owner.__name__} has no '{self._name}'")
        return detached(result._parts[self._name])


def is_part(kind: type, name: str) -> bool:
    """Whether a class of result declares this part."""
    return isinstance(getattr(kind, name, None), Part)
