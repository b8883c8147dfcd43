"""The built-ins that are simplest in Python, and the helpers that the evaluator calls."""

from collections.abc import Mapping, Sequence
from typing import Any

from . import _native


class staticmethod:
    def __init__(self, function: Any) -> None:
        self.__func__ = self.__wrapped__ = function

    def __get__(self, receiver: Any, owner: Any = None) -> Any:
        return self.__func__

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.__func__(*args, **kwargs)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.__func__, name)


class classmethod:
    def __init__(self, function: Any) -> None:
        self.__func__ = self.__wrapped__ = function

    def __get__(self, receiver: Any, owner: Any = None) -> Any:
        return self.__func__.__get__(owner or type(receiver))

    def __getattr__(self, name: str) -> Any:
        return getattr(self.__func__, name)


class property:
    def __init__(self, fget: Any = None, fset: Any = None, fdel: Any = None, doc: Any = None):
        self.fget, self.fset, self.fdel = fget, fset, fdel

    def __get__(self, receiver: Any, owner: Any = None) -> Any:
        if receiver is None:
            return self
        if self.fget is None:
            raise AttributeError
        return self.fget(receiver)

    def __set__(self, receiver: Any, value: Any) -> None:
        if self.fset is None:
            raise AttributeError
        self.fset(receiver, value)

    def __delete__(self, receiver: Any) -> None:
        if self.fdel is None:
            raise AttributeError
        self.fdel(receiver)

    def __getattr__(self, name: str) -> Any:
        if name == "__isabstractmethod__":
            return getattr(self.fget, name, False)
        raise AttributeError

    def getter(self, function: Any) -> Any:
        return type(self)(function, self.fset, self.fdel)

    def setter(self, function: Any) -> Any:
        return type(self)(self.fget, function, self.fdel)

    def deleter(self, function: Any) -> Any:
        return type(self)(self.fget, self.fset, function)


def map(function: Any, first: Any, /, *others: Any) -> Any:
    if others:
        return (function(*items) for items in zip(first, *others))
    return (function(item) for item in first)


def filter(function: Any, iterable: Any, /) -> Any:
    test = bool if function is None else function
    return (item for item in iterable if test(item))


def vars(owner: Any, /) -> Any:
    return owner.__dict__


def exit(code: Any = None) -> None:
    raise SystemExit(code)


def quit(code: Any = None) -> None:
    raise SystemExit(code)


class _Attributes:
    """An object's `__dict__`."""

    def __init__(self, owner: Any) -> None:
        self._owner = owner

    def __getitem__(self, name: str) -> Any:
        return self.get(name) if name in self else self.copy()[name]

    def __setitem__(self, name: str, value: Any) -> None:
        _native.store(self._owner, name, value)

    def __delitem__(self, name: str) -> None:
        if not _native.store(self._owner, name):
            raise KeyError(name)

    def __contains__(self, name: str) -> bool:
        return isinstance(name, str) and len(_native.attribute(self._owner, name)) == 1

    def __iter__(self) -> Any:
        return iter(self.copy())

    def __len__(self) -> int:
        return len(self.copy())

    def __eq__(self, other: object) -> Any:
        return other == self.copy()

    def __repr__(self) -> str:
        return repr(self.copy())

    def copy(self) -> Any:
        return _native.attributes(self._owner)

    def keys(self) -> Any:
        return self.copy().keys()

    def values(self) -> Any:
        return self.copy().values()

    def items(self) -> Any:
        return self.copy().items()

    def get(self, name: str, default: Any = None) -> Any:
        return _native.attribute(self._owner, name)[0] if name in self else default

    def setdefault(self, name: str, default: Any = None) -> Any:
        self[name] = self.get(name, default)
        return self[name]

    def pop(self, name: str, *default: Any) -> Any:
        value = self.copy().pop(name, *default)
        _native.store(self._owner, name)
        return value

    def update(self, *args: Any, **kwargs: Any) -> None:
        for name, value in dict(*args, **kwargs).items():
            self[name] = value


class _MemoryView:
    """A view of `bytes`."""

    def __init__(self, data: bytes) -> None:
        self._data = data

    def __len__(self) -> int:
        return len(self._data)

    def __getitem__(self, index: Any) -> Any:
        part: Any = self._data[index]
        return _MemoryView(part) if isinstance(index, slice) else part

    def __iter__(self) -> Any:
        return iter(self._data)

    def __eq__(self, other: object) -> Any:
        return other == self._data

    def __bytes__(self) -> bytes:
        return self._data

    def tobytes(self) -> bytes:
        return self._data


def _drain(iterator: Any) -> Any:
    return [item for item in iterator]


def _until(function: Any, sentinel: Any) -> Any:
    while (item := function()) != sentinel:
        yield item


def _by_index(sequence: Any) -> Any:
    index = 0
    while True:
        try:
            item = sequence[index]
        except IndexError:
            return
        yield item
        index += 1


def _by_falling_index(sequence: Any, length: int) -> Any:
    for index in range(length - 1, -1, -1):
        try:
            item = sequence[index]
        except IndexError:
            return
        yield item


def _print_to(file: Any, values: Any, separator: Any, end: Any) -> None:
    for position, value in enumerate(values):
        if position:
            file.write(" " if separator is None else separator)
        file.write(str(value))
    file.write("\n" if end is None else end)


def _match_sequence(subject: Any, count: int, star: Any) -> Any:
    if isinstance(subject, (str, bytes, bytearray)) or not isinstance(subject, (list, Sequence)):
        return None
    if star is None:
        return list(subject) if len(subject) == count else None
    if len(subject) < count - 1:
        return None
    items, end = list(subject), len(subject) - (count - 1 - star)
    return [*items[:star], items[star:end], *items[end:]]


def _match_mapping(subject: Any, keys: Any, has_rest: bool) -> Any:
    if not isinstance(subject, (dict, Mapping)) or not all(key in subject for key in keys):
        return None
    rest = [{key: subject[key] for key in subject if key not in keys}] if has_rest else []
    return [subject[key] for key in keys] + rest


def _match_class(subject: Any, cls: Any, names: Any) -> Any:
    """A positional pattern has its number for a name."""
    if not isinstance(subject, cls):
        return None
    positional = getattr(cls, "__match_args__", None)
    wholes = (int, float, str, bytes, bytearray, list, tuple, dict, set, frozenset)
    if positional is None and names == (0,) and issubclass(cls, wholes):
        return [subject]
    if any(isinstance(name, int) and name >= len(positional or ()) for name in names):
        raise NotImplementedError
    try:
        return [
            getattr(subject, it if isinstance(it, str) else cls.__match_args__[it]) for it in names
        ]
    except AttributeError:
        return None


def _is_numeric(text: str) -> bool:
    if not text.isascii():
        raise NotImplementedError
    return text.isdigit()


def _is_title(text: Any) -> Any:
    return text == text.title() and text != text.lower()


def _make_translation(old: Any, new: Any = None, deleted: str = "") -> Any:
    if new is None:
        return {ord(key) if isinstance(key, str) else key: value for key, value in old.items()}
    if len(old) != len(new):
        raise ValueError
    if isinstance(old, str):
        return dict(zip(map(ord, old), map(ord, new))) | dict.fromkeys(map(ord, deleted))
    table = bytearray(range(256))
    for byte, replacement in zip(old, new):
        table[byte] = replacement
    return bytes(table)


def _translate(text: Any, table: Any, deleted: bytes = b"") -> Any:
    if not isinstance(text, str):
        kept = [byte for byte in text if byte not in deleted]
        return type(text)(kept if table is None else [table[byte] for byte in kept])
    parts = []
    for letter in text:
        try:
            part = table[ord(letter)]
        except LookupError:
            part = letter
        parts.append(chr(part) if isinstance(part, int) else part or "")
    return "".join(parts)


def _hex(data: bytes, separator: str = "") -> str:
    return separator.join([f"{byte:02x}" for byte in data])


def _from_hex(cls: Any, text: str) -> Any:
    words = text.split()
    if any(len(word) % 2 or word.strip("0123456789abcdefABCDEF") for word in words):
        raise ValueError
    return cls([int(word[at : at + 2], 16) for word in words for at in range(0, len(word), 2)])
