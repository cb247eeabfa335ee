"""The paper's communication-based method: Algorithm 3 of Curtis, Yim and Rubenstein.

The swarm holds still while the memory message, a virtual robot, walks the new preferred path from
the start node to the exit. Each robot on its way takes the virtual robot's memory for its own.
"""

from sculpt import Memory, Method, Position, Robot


class MemoryMessage(Method):
    holds = True

    def start(self, robot: Robot) -> None:
        if robot.position is Position.UPSTREAM:
            # The path up to the start node has not changed, so this memory is still right.
            robot.hand_back()
        elif robot.position is Position.START_NODE:
            self.forward(robot)
        # A robot downstream waits for the message.

    def hear(self, robot: Robot, message: bytes) -> None:
        robot.memory = Memory.from_bytes(robot.shape, message)
        self.forward(robot)

    def forward(self, robot: Robot) -> None:
        if robot.node == robot.shape.exit:
            # Every robot now remembers the new path.
            robot.resume()
        else:
            # The virtual robot takes one step by Algorithm 1.
            virtual = robot.memory.after(robot.memory.default_heading())
            robot.send(virtual.node, virtual.to_bytes(), acknowledged=True)
        robot.hand_back()
