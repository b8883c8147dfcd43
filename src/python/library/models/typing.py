"""Types do nothing at run time. The abstract collections stand for their aliases."""

from collections import abc, defaultdict, deque, namedtuple
from typing import Any as _Any

TYPE_CHECKING = False
List, Dict, Set, FrozenSet, Tuple, Type, Text = list, dict, set, frozenset, tuple, type, str
DefaultDict = defaultdict
Deque = deque
Callable: _Any = abc.Callable
Collection = abc.Collection
Container = abc.Container
Generator = abc.Generator
Hashable = abc.Hashable
Iterable = abc.Iterable
Iterator = abc.Iterator
Mapping = abc.Mapping
MutableMapping = abc.MutableMapping
MutableSequence = abc.MutableSequence
MutableSet = abc.MutableSet
Sequence = abc.Sequence
Sized = abc.Sized


class _Form:
    """Whatever stands only in annotations."""

    def __init__(self, *args: _Any, **kwargs: _Any) -> None:
        pass

    def __getitem__(self, parameters: _Any) -> _Any:
        return self

    __or__ = __ror__ = __getitem__


Any = Annotated = ClassVar = Final = Literal = NoReturn = Optional = Self = Union = _Form()
AnyStr = TypeAlias = _Form()
TypeVar = ParamSpec = TypeVarTuple = _Form


class Generic:
    pass


class _Structural(type):
    def __instancecheck__(cls, value: _Any) -> bool:
        if Protocol in cls.__bases__:
            raise NotImplementedError
        return super().__instancecheck__(value)

    def __call__(cls, /, *args: _Any, **kwargs: _Any) -> _Any:
        # Whether a protocol can have instances depends on the version of Python.
        if Protocol in cls.__bases__:
            raise NotImplementedError
        return super().__call__(*args, **kwargs)


class Protocol(Generic, metaclass=_Structural):
    pass


class _Named(type):
    def __new__(mcls, name: str, bases: _Any, namespace: _Any) -> _Any:
        if not bases:
            return super().__new__(mcls, name, bases, namespace)
        names = list(namespace.get("<fields>", ()))
        defaults = [namespace.pop(field) for field in names if field in namespace]
        make: _Any = namedtuple
        return type(name, (make(name, names, defaults=defaults),), namespace)

    def __call__(cls, name: str, fields: _Any) -> _Any:
        make: _Any = namedtuple
        return make(name, [field for field, _ in fields])


class NamedTuple(metaclass=_Named):
    pass


class TypedDict:
    def __init_subclass__(cls, total: bool = True) -> None:
        pass

    def __new__(cls, *args: _Any, **kwargs: _Any) -> _Any:
        return dict if cls is TypedDict else dict(*args, **kwargs)


def cast(typ: _Any, val: _Any) -> _Any:
    return val


def final(definition: _Any, /) -> _Any:
    return definition


overload = override = no_type_check = runtime_checkable = final


def NewType(name: str, tp: _Any) -> _Any:
    return final
