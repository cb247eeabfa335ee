"""What a custom method is written with. sculpt supplies this module, so nothing need be installed.

x runs east and y north. Box (i, j) has the four nodes from (2i, 2j) to (2i + 1, 2j + 1).
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from enum import Enum
from typing import Any, Iterable, NamedTuple


class Heading(Enum):
    """The two edges that leave a node. Going clockwise, each node starts one side of its box."""

    ALONG = 0
    """Clockwise, along that side."""
    ACROSS = 1
    """Across that side, into the next box."""


class Position(Enum):
    """Where the primary change leaves a robot, relative to the secondary change start node."""

    UPSTREAM = "upstream"
    START_NODE = "start_node"
    DOWNSTREAM = "downstream"


class Box(NamedTuple):
    x: int
    y: int

    @property
    def nodes(self) -> list[Node]:
        """Clockwise from the south-west."""
        return [Node(2 * self.x + dx, 2 * self.y + dy) for dx, dy in _ALONG]


# By a node's corner of its box.
_ALONG = {(0, 0): (0, 1), (0, 1): (1, 0), (1, 1): (0, -1), (1, 0): (-1, 0)}
_ACROSS = {(0, 0): (-1, 0), (0, 1): (0, 1), (1, 1): (1, 0), (1, 0): (0, -1)}


class Node(NamedTuple):
    x: int
    y: int

    @property
    def box(self) -> Box:
        return Box(self.x >> 1, self.y >> 1)

    def next(self, heading: Heading) -> Node:
        x, y = self
        dx, dy = (_ACROSS if _checked(heading) is Heading.ACROSS else _ALONG)[x & 1, y & 1]
        return Node(x + dx, y + dy)

    @property
    def partner(self) -> Node:
        """The node diagonally opposite, across this one's side. Each one's across edge ends where
        the other's along edge does, so their robots collide unless they take the same heading."""
        along, across = self.next(Heading.ALONG), self.next(Heading.ACROSS)
        return Node(along.x + across.x - self.x, along.y + across.y - self.y)


class Shape(NamedTuple):
    boxes: frozenset[Box]
    entry: Node
    exit: Node
    """The robot here leaves the shape by its across edge."""

    def has(self, node: Node) -> bool:
        return node.box in self.boxes


class Change(NamedTuple):
    is_addition: bool
    box: Box


class Radio(NamedTuple):
    """The nominal figures, which need not be true."""

    range_m: float
    latency_s: float
    jitter_s: float
    loss: float
    bit_rate: int | None
    max_frame_bytes: int


class Memory:
    """Where a robot has been since it entered the shape: the paper's V_n and V_B. It never changes."""

    def __init__(self, shape: Shape, headings: Iterable[Heading] = ()) -> None:
        """The memory of a robot that has taken these steps from the entry."""
        self.shape = shape
        self.headings = tuple(headings)
        self._path: list[Node] = []

    @property
    def path(self) -> list[Node]:
        """The nodes visited, from the entry."""
        if not self._path:
            self._path.append(self.shape.entry)
            for heading in self.headings:
                self._path.append(self._path[-1].next(heading))
        return self._path

    @property
    def node(self) -> Node:
        """Where it ends."""
        return self.path[-1]

    def has_visited(self, node: Node) -> bool:
        return node in self.path

    def default_heading(self) -> Heading:
        """Algorithm 1: into a new box, or else on round this one, or else back to its parent."""
        beyond = self.node.next(Heading.ACROSS).box
        if beyond in self.shape.boxes and not any(map(self.has_visited, beyond.nodes)):
            return Heading.ACROSS
        return Heading.ACROSS if self.has_visited(self.node.next(Heading.ALONG)) else Heading.ALONG

    def after(self, heading: Heading) -> Memory:
        """This memory, one step further on."""
        further = Memory(self.shape, self.headings + (_checked(heading),))
        if self._path:
            further._path = self._path + [self.node.next(heading)]
        return further

    def to_bytes(self) -> bytes:
        """One bit for each step, and one that marks the start."""
        bits = "1" + "".join("01"[heading.value] for heading in self.headings)
        return int(bits, 2).to_bytes((len(bits) + 7) // 8, "big")

    @classmethod
    def from_bytes(cls, shape: Shape, data: bytes) -> Memory:
        bits = bin(int.from_bytes(data, "big"))[len("0b1") :]
        return cls(shape, (Heading.ACROSS if bit == "1" else Heading.ALONG for bit in bits))

    def __repr__(self) -> str:
        return f"<Memory of {len(self.headings)} steps, to {self.node}>"


class Robot(ABC):
    """All that a method knows, and all that it can do."""

    id: int
    params: dict[str, Any]
    """The scenario's [params]."""
    radio: Radio
    edge_m: float
    """The distance between nodes."""
    step_s: float
    """The length of a step."""

    shape: Shape
    """After the change."""
    change: Change
    position: Position
    interim_heading: Heading
    """The edge that the interim path takes from the node on which the method took over."""

    now_s: float
    """The robot's own clock, which it keeps in step with its neighbours'."""
    step: int
    """The step being decided, or else the last that was."""
    node: Node
    """Where the robot is or, if it has already decided on a move, where that will end."""
    memory: Memory
    """It follows the robot's moves. It may be replaced by any that ends on the robot's node."""

    @abstractmethod
    def broadcast(self, message: bytes) -> None:
        """Sends once, to every robot in range."""

    @abstractmethod
    def send(self, node: Node, message: bytes, *, acknowledged: bool = False) -> None:
        """Sends to whichever robot ends this step on `node`, which must be in range.

        An acknowledged message is repeated until it has arrived, or until the swarm next moves.
        It is heard at most once."""

    @abstractmethod
    def set_timer(self, seconds: float) -> None:
        """Has `Method.timer` called after this long, in place of any timer that is set."""

    @abstractmethod
    def hand_back(self) -> None:
        """Returns the robot to the default behaviour, which steers by its memory. The method is
        not called again in this change."""

    @abstractmethod
    def resume(self) -> None:
        """Ends a hold. The call floods the swarm with a step in which to move, so one robot
        should make it."""


class Method:
    """A secondary change. Each robot in the shape makes a new instance for each change.

    A call takes no simulated time. What `start` and `decide` send goes out when the step's move ends.
    """

    holds = False
    """Whether the whole swarm stands after the primary change, until a robot calls `resume`."""

    def start(self, robot: Robot) -> None:
        """The method takes over, as the robot decides the last step of the primary change."""

    def decide(self, robot: Robot) -> Heading | None:
        """Chooses the robot's move in a step in which the swarm flows. None is to stand."""
        return robot.memory.default_heading()

    def hear(self, robot: Robot, message: bytes) -> None:
        """A message has come."""

    def timer(self, robot: Robot) -> None:
        """The timer has rung."""


def _checked(heading: Heading) -> Heading:
    if not isinstance(heading, Heading):
        raise TypeError(f"{heading!r} is not a heading: use Heading.ALONG or Heading.ACROSS")
    return heading
