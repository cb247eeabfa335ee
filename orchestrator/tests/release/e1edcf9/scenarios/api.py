"""Prints what each part of the robot gives."""


def usr(robot):
    def show(name, value):
        print("%s gives %s" % (name, type(value).__name__))

    for name in dir(robot):
        if not name.startswith("_"):
            print("%s is %s" % (name, "callable" if callable(getattr(robot, name)) else "a value"))
    show("get_pose", robot.get_pose())
    show("get_pose again", robot.get_pose())
    show("get_clock", robot.get_clock())
    show("virtual_id", robot.virtual_id())
    show("set_vel", robot.set_vel(left=1, right=2))
    show("set_led", robot.set_led(r=1, g=2, b=3))
    show("send_msg", robot.send_msg(msg=b"a"))
    show("delay", robot.delay(delay_time=50))
    show("delay by millis", robot.delay(millis=50))
    show("recv_msg", robot.recv_msg(clear=True)[0])
