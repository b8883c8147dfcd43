"""The chooser picks each draw, among those that can happen."""

from typing import Any

from . import _native

# How many evenly spaced values `random` may give.
_LEVELS = 8


def seed(*args: Any) -> None:
    pass


def random() -> Any:
    return _native.drawn(_native.draw(_LEVELS) / _LEVELS)


def uniform(a: float, b: float) -> Any:
    return _native.drawn(a + (b - a) * (_native.draw(_LEVELS) / _LEVELS))


def randrange(start: int, stop: Any = None, step: int = 1) -> Any:
    if step == 0 or not all(isinstance(it, int) for it in (start, stop or 0, step)):
        raise NotImplementedError
    start, stop = (0, start) if stop is None else (start, stop)
    count = -((start - stop) // step)
    _native.require_items(count > 0, ValueError)
    return _native.drawn(start + step * _native.draw(count))


def randint(a: int, b: int) -> Any:
    return randrange(a, b + 1)


def getrandbits(k: int, /) -> Any:
    return _native.drawn(_native.draw(1 << k))


def choice(seq: Any) -> Any:
    _native.require_items(len(seq), IndexError)
    return _native.drawn(seq[_native.draw(len(seq))])


def _drawn_from(items: Any, count: int) -> Any:
    return [items.pop(_native.draw(len(items))) for _ in range(count)]


def sample(population: Any, k: int) -> Any:
    if not 0 <= k <= len(population):
        raise ValueError
    return _native.drawn(_drawn_from(list(population[:]), k))


def shuffle(x: Any) -> None:
    x[:] = _native.drawn(_drawn_from(list(x), len(x)))


class Random:
    # With a public member, a method that the model lacks gives no verdict, not an AttributeError.
    VERSION = 3

    def __init__(self, x: Any = None) -> None:
        self.seed, self.random, self.uniform = seed, random, uniform
        self.randrange, self.randint, self.getrandbits = randrange, randint, getrandbits
        self.choice, self.sample, self.shuffle = choice, sample, shuffle

    def __init_subclass__(cls) -> None:
        raise NotImplementedError
