"""The paper's movement-based method: Algorithms 4 and 5 of Curtis, Yim and Rubenstein.

The swarm keeps moving. The change robot drives the new preferred path, and the robots ahead of it
keep to the interim path. The paper has only some of those pass back. Here all do, because after a
swap a robot's memory describes another route.
"""

from sculpt import Heading, Memory, Method, Position, Robot

# A message is two bytes: one of these, and a heading.
PASS_BACK, CLAIM = 0, 1


class PassBack(Method):
    def start(self, robot: Robot) -> None:
        # The headings that this robot has been given for its next move.
        self.told = {PASS_BACK: robot.interim_heading}
        if robot.position is Position.UPSTREAM:
            robot.hand_back()
        elif robot.position is Position.START_NODE:
            self.claim(robot, robot.memory)

    def hear(self, robot: Robot, message: bytes) -> None:
        """Algorithm 5."""
        kind, heading = message
        self.told[kind] = Heading(heading)

    def decide(self, robot: Robot) -> Heading:
        if robot.position is Position.START_NODE:
            # The change robot follows Algorithm 1, all the way to the exit.
            heading = robot.memory.default_heading()
            self.claim(robot, robot.memory.after(heading))
            return heading
        if robot.node == robot.shape.exit:
            return Heading.ACROSS
        # Algorithm 4: move on, and tell the next robot on this node to follow.
        told, self.told = self.told, {}
        heading = told.get(CLAIM, told.get(PASS_BACK, Heading.ALONG))
        robot.send(robot.node, bytes([PASS_BACK, heading.value]), acknowledged=True)
        return heading

    def claim(self, robot: Robot, memory: Memory) -> None:
        """Gives the change robot's next heading to the one robot that could want the same
        destination. If that robot meant to take the other heading, the two swap destinations."""
        partner = memory.node.partner
        if robot.shape.has(partner) and not memory.has_visited(partner):
            robot.send(partner, bytes([CLAIM, memory.default_heading().value]), acknowledged=True)
