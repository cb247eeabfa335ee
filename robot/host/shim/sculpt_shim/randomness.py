"""Seeds every source of randomness that a program is likely to use."""

import os
import random

from . import hashes, imports

MYPY = False
if MYPY:
    from typing import Any  # noqa: F401


class Entropy(object):
    """Stands in for the system's randomness."""

    def __init__(self):
        # type: () -> None
        self.stream, self.words_drawn = random.Random(0), 0

    def draw(self, bits):
        # type: (int) -> int
        self.words_drawn += (bits + 31) // 32
        return self.stream.getrandbits(bits)

    def skip(self, words):
        # type: (int) -> None
        for _ in range(words):
            self.draw(32)


entropy = Entropy()
_real_seed = random.Random.seed  # type: Any


def replace_sources():
    # type: () -> None
    setattr(random.Random, "seed", _seed_or_draw)
    setattr(random, "seed", getattr(random, "_inst").seed)
    # `SystemRandom`, `uuid` and numpy's unseeded generators draw on these.
    setattr(random, "_urandom", _urandom)
    setattr(os, "urandom", _urandom)


def seed_all(seed):
    # type: (int) -> None
    replace_sources()
    entropy.stream.seed(seed)
    hashes.seed(seed + 1)
    random.seed()
    numpy_seed = entropy.draw(32)

    def seed_numpy(module):
        # type: (Any) -> None
        module.seed(numpy_seed)
        if not hasattr(module, "default_rng"):
            _draw_missing_seeds(module)

    imports.when_imported("numpy.random", "seed", seed_numpy)


def _seed_or_draw(self, a=None, *arguments, **keywords):
    # type: (random.Random, Any, *Any, **Any) -> None
    _real_seed(self, entropy.draw(64) if a is None else a, *arguments, **keywords)


def _urandom(count):
    # type: (int) -> bytes
    return bytes(bytearray(entropy.draw(8) for _ in range(count)))


def _draw_missing_seeds(module):
    # type: (Any) -> None
    """Before 1.17, numpy reads the system's randomness from C, where `urandom` has no say."""
    real_seed, real_class = module.seed, module.RandomState

    def or_drawn(seed):
        # type: (Any) -> Any
        return entropy.draw(32) if seed is None else seed

    methods = {
        "__init__": lambda self, seed=None: real_class.__init__(self, or_drawn(seed)),
        "seed": lambda self, seed=None: real_class.seed(self, or_drawn(seed)),
    }
    # Libraries test whether numpy's own generator is one of these.
    is_one = {"__instancecheck__": lambda _, value: isinstance(value, real_class)}
    module.RandomState = type("Meta", (type,), is_one)("RandomState", (real_class,), methods)
    module.seed = lambda seed=None: real_seed(or_drawn(seed))
